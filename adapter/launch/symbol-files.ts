import type { Host, Launch } from './types';

/** What a project's folders hold. Nobody asked for these files, so one that is of no use is no error. */
export interface FoundFiles {
  /** Linked files and object files. */
  elfFiles: string[];
  /** Assembly sources. */
  sources: string[];
  /** Flat binaries that a link made, with the address that each was linked for, if that is known. */
  binaries: { path: string; origin?: number }[];
}

export function withSymbolFiles(launch: Launch, _found: FoundFiles, _host: Host): Launch {
  return launch;
}
