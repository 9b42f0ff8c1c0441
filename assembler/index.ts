export * from './types';
export { assemble } from './assemble';
export { DIRECTIVE_NAMES } from './gas/directives';
export {
  canonicalMnemonic,
  canonicalMnemonicIn,
  listMnemonics,
  listRegisters,
  REGISTER_NAMES,
} from './encode/catalogue';
export type { InstructionSyntax } from './encode/forms';
export { decodeSource } from './source/decode';
export { detectSyntax } from './detect-syntax';
export { NASM_DIRECTIVE_NAMES } from './nasm/directive-names';
export { parseInteger as readNasmNumber } from './nasm/numbers';
