/** The user's files, for reading only. */
export interface Files {
  /** Undefined when there is no such file. Throws an Error that says why a file is unreadable. */
  readFile(path: string): Uint8Array | undefined;
  /** Names only; empty when there is no such folder. */
  listDirectory(path: string): string[];
  /** Follows links. Undefined when there is no such file or folder. */
  factsOf(path: string): FileFacts | undefined;
  /** At most `length` bytes; none from a file that cannot be read. */
  readStart(path: string, length: number): Uint8Array;
}

export interface FileFacts {
  isFolder: boolean;
  size: number;
  /** In milliseconds. */
  modified: number;
}

export const isFile = (path: string, files: Files): boolean => files.factsOf(path)?.isFolder === false;
