export * from './types';
export { assemble } from './assemble';
export { DIRECTIVE_NAMES } from './gas/directives';
export { canonicalMnemonic, listMnemonics } from './encode/catalogue';
export { REGISTER_NAMES } from './encode/registers';
export { decodeSource } from './source/decode';
export { detectSyntax } from './detect-syntax';
export { NASM_DIRECTIVE_NAMES } from './nasm/directive-names';
export { parseInteger as readNasmNumber } from './nasm/numbers';
