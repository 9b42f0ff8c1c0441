// What the layers above need in order to read a source's text as the assembler does.
import { decodeSource } from '../../assembler';

export { readNasmNumber } from '../../assembler';

/** A source file's lines, in whichever encoding and with whichever line ends it was saved. */
export function sourceLines(contents: Uint8Array | undefined): string[] {
  return decodeSource(contents ?? new Uint8Array()).split(/\r\n?|\n/);
}
