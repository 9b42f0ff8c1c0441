export type { SessionOptions } from './lifecycle';
export { BootscopeSession } from './session';
export { inlineValuesIn, lineCountsOf } from './annotations';
