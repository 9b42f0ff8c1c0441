import type { FoundFiles } from './symbol-files';
import type { Host, LaunchAttributes } from './types';

export interface Followed {
  /** Those that were given, and what the project's own build adds to them. */
  attributes: LaunchAttributes;
  notes: string[];
  found: FoundFiles;
}

export function followProject(attributes: LaunchAttributes, _host: Host): Followed {
  return { attributes, notes: [], found: { elfFiles: [], sources: [], binaries: [] } };
}
