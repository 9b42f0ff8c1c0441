export * from './types';
export { assemble } from './assemble';
export { DIRECTIVE_NAMES } from './gas/directives';
export { canonicalMnemonic, listMnemonics } from './encode/catalogue';
export { REGISTER_NAMES } from './encode/registers';
export { decodeSource } from './source/decode';
