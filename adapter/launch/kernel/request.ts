import { LaunchError } from '../../common/launch-error';

/** A kernel, or a file that is loaded with it. */
export interface LoadedFile {
  name: string;
  path: string;
  bytes: Uint8Array;
  /** Its index among the launch's volumes. */
  volume: number;
}

export interface KernelRequest {
  kernel: LoadedFile;
  modules: LoadedFile[];
  append: string;
  memorySize: number;
  /** Takes what the user should know, a sentence each. */
  notes: string[];
}

export const LOADER_NAME = 'Bootscope';

/** `fault` completes "The kernel NAME ...". */
export const badKernel = ({ path }: LoadedFile, fault: string): LaunchError =>
  new LaunchError(`The kernel ${path} ${fault}`, { programAtFault: true });
