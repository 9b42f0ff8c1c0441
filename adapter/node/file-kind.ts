import { statSync } from 'node:fs';
import { isSourcePath } from '../launch';
import { isProjectPart } from '../project/file-kinds';

const LARGEST_BINARY_PROGRAM = 64 * 1024;

/** Whether a file that the user asks to boot is a whole `disk`, and not a `program` to put on one. */
export function isDiskFile(path: string): boolean {
  try {
    const stats = statSync(path);
    return (
      !isSourcePath(path) && !isProjectPart(path) && stats.isFile() && stats.size > LARGEST_BINARY_PROGRAM
    );
  } catch {
    return false;
  }
}
