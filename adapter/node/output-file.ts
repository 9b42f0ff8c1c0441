import { closeSync, fstatSync, openSync, writeSync } from 'node:fs';
import { type Host, isSourcePath, type LaunchAttributes, LaunchError } from '../launch';
import { identityOf } from './file-identity';
import { describeSystemError } from './node-host';

export interface OutputFile {
  descriptor: number;
  /** A device or a pipe is not: it cannot have holes. */
  isRegular: boolean;
}

/** Notes every file that a command reads, so that its output cannot replace one. */
export class InputGuard {
  readonly host: Host;
  private readonly inputs = new Set<string>();

  /** `subject` is how the user named the output, such as `-o`. */
  constructor(
    host: Host,
    private readonly subject: string,
  ) {
    const noting =
      <T>(read: (path: string) => T) =>
      (path: string) => {
        this.inputs.add(path);
        return read(path);
      };
    this.host = {
      ...host,
      readFile: noting((path) => host.readFile(path)),
      openDisk: noting((path) => host.openDisk(path)),
    };
  }

  /** Files that the attributes name are inputs even if this command had no need of them. */
  write(path: string, attributes: LaunchAttributes, fill: (file: OutputFile) => void): void {
    const { program, stage2, disk, linkerScript, sources = [] } = attributes;
    const identity = identityOf(path);
    const input = [program, stage2, disk, linkerScript, ...sources, ...this.inputs].find(
      (candidate) => candidate !== undefined && identity !== undefined && identityOf(candidate) === identity,
    );
    if (input) throw new LaunchError(`${this.subject} names the input ${input}, which would be overwritten.`);
    if (identity !== undefined && isSourcePath(path)) {
      throw new LaunchError(`${this.subject} names the source ${path}, which would be overwritten.`);
    }
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, 'w');
      fill({ descriptor, isRegular: fstatSync(descriptor).isFile() });
    } catch (error) {
      throw new LaunchError(`Cannot write ${path}: ${describeSystemError(error)}.`);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
}

/** At `position`, or else where the last write ended. */
export function writeAll({ descriptor }: OutputFile, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(
      descriptor,
      bytes,
      done,
      bytes.length - done,
      position === undefined ? null : position + done,
    );
  }
}
