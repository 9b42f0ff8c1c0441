import type { Syntax } from '../../assembler/types';
import type { Layout, PartitionAttribute } from '../disk/types';

/** Launch attributes once checked: numbers are numbers and paths are absolute. */
export interface LaunchAttributes {
  program?: string;
  syntax?: Syntax;
  defines?: Record<string, string>;
  includePaths?: string[];
  origin?: number;
  linkerScript?: string;
  layout?: Layout;
  partitions?: PartitionAttribute[];
  stage2?: string;
  disk?: string;
  drives?: string[];
  cdrom?: string;
  kernel?: string;
  append?: string;
  initrd?: string[];
  /** In MiB. */
  memory?: number;
  sources?: string[];
  symbols?: string[];
  /** From a folder as the debug information names it, to where it is now. */
  sourceMap?: Record<string, string>;
  /** Whether to run the project's build first, or the target to make. */
  build?: boolean | string;
  bios?: string;
  keys?: string;
  serial?: string;
  stopOnEntry?: boolean;
  /** Names in the configuration that mean nothing to us, kept so that the launch can say so. */
  ignoredKeys?: string[];
}
