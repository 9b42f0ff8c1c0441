export type { DiskExtent, DiskFile, Layout, OpenDisk, PartitionAttribute } from '../disk/types';
export type { Image } from '../program/image';
export * from './types';
export { readAttributes } from './attributes';
export { buildSource, isSourcePath } from './build-source';
export { createMachine } from './create-machine';
export { formatDiagnostic, LaunchError } from '../common/launch-error';
export { prepareLaunch } from './prepare-launch';
