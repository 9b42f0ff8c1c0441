/** The user's files, for reading only. */
export interface Files {
  /** Undefined when there is no such file. Throws an Error that says why a file is unreadable. */
  readFile(path: string): Uint8Array | undefined;
  /** Names only; empty when there is no such folder. */
  listDirectory(path: string): string[];
}
