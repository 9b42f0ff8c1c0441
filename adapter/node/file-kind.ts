import { statSync } from 'node:fs';
import { isSourcePath } from '../launch';

const LARGEST_BINARY_PROGRAM = 64 * 1024;

/** Whether a file that the user asks to boot is a whole `disk`, and not a `program` to put on one. */
export function isDiskFile(path: string): boolean {
  try {
    return !isSourcePath(path) && statSync(path).size > LARGEST_BINARY_PROGRAM;
  } catch {
    return false;
  }
}
