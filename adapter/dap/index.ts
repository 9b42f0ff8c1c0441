export type { SessionOptions } from './lifecycle';
export { BootscopeSession } from './session';
