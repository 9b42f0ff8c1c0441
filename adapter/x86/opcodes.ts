// What run control must know about an instruction, without the cost of loading the disassembler.

const PREFIXES = new Set([0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65, 0x66, 0x67, 0xf0, 0xf2, 0xf3]);
const RETURNS = new Set([0xc2, 0xc3, 0xca, 0xcb, 0xcf]);

export interface Opcode {
  prefixes: Uint8Array;
  /** The bytes from the opcode on. */
  body: Uint8Array;
}

export function splitPrefixes(bytes: Uint8Array): Opcode {
  let start = 0;
  while (PREFIXES.has(bytes[start])) start++;
  return { prefixes: bytes.subarray(0, start), body: bytes.subarray(start) };
}

export function isOnlyPrefixes(bytes: Uint8Array): boolean {
  return splitPrefixes(bytes).body.length === 0;
}

export function isReturn(bytes: Uint8Array): boolean {
  return RETURNS.has(splitPrefixes(bytes).body[0]);
}

export function isNearCall(bytes: Uint8Array): boolean {
  const [opcode, modRm] = splitPrefixes(bytes).body;
  return opcode === 0xe8 || (opcode === 0xff && ((modRm >> 3) & 7) === 2);
}

/** `call 1f; 1:` only fetches the instruction pointer, and never returns. */
export function isCallToNext(bytes: Uint8Array): boolean {
  const { body } = splitPrefixes(bytes);
  return body[0] === 0xe8 && body[1] === 0 && body[2] === 0;
}

export function isRepeatedString(bytes: Uint8Array): boolean {
  const { prefixes, body } = splitPrefixes(bytes);
  const opcode = body[0];
  const isString =
    (opcode >= 0x6c && opcode <= 0x6f) ||
    (opcode >= 0xa4 && opcode <= 0xa7) ||
    (opcode >= 0xaa && opcode <= 0xaf);
  return isString && (prefixes.includes(0xf2) || prefixes.includes(0xf3));
}

export function interruptVector(bytes: Uint8Array): number | undefined {
  const { body } = splitPrefixes(bytes);
  return body[0] === 0xcd ? body[1] : undefined;
}
