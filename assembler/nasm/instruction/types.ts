import type { Site } from '../../diagnostics';
import type { Bits } from '../../encode/instruction';
import type { Mnemonic } from '../../encode/mnemonics';
import type { ImmediateOperand, MemoryOperand, RegisterOperand } from '../../encode/operands';
import type { Prefix, PrefixGroup } from '../../encode/prefixes';
import type { Expression } from '../expression';
import type { Sum } from '../sum';

export type Prefixes = Readonly<Partial<Record<PrefixGroup, Prefix>>>;

/** An operand as it is written: its words, and expressions that have a value only in a pass. */
export interface WrittenOperand {
  site: Site;
  /** From `byte`, `word` and so on, in bytes; else 0. */
  size: number;
  distance: 'short' | 'near' | 'far' | undefined;
  strict: boolean;
  /** A colon follows: it is the segment of a far address. */
  selector: boolean;
  expression: Expression;
  /** Set if it is in memory. */
  address: AddressWords | undefined;
}

/** What stands in an address besides its expression. */
export interface AddressWords {
  /** From `[byte bx+1]` and the like, in bytes; else 0. */
  displacementSize: number;
  nosplit: boolean;
  rel: boolean;
  abs: boolean;
  /** The `table` of `table[bx]`. */
  before: Expression | undefined;
  /** The `ecx*4` of `[ebx+8, ecx*4]`. */
  index: Expression | undefined;
  /** `fs:` or `gs:` stands in it, so `default rel` does not apply. */
  threadLocal: boolean;
}

/** An instruction apart from the mode and the values of symbols. */
export interface ParsedInstruction {
  /** The mnemonic in lower case; the last prefix if there are only prefixes. */
  operation: string;
  mnemonic: Mnemonic | undefined;
  prefixes: Prefixes;
  operands: WrittenOperand[];
  word: Site;
  /** From the mnemonic to the last operand. */
  site: Site;
  /** A prefix that is written twice. */
  repeated: Site | undefined;
}

export interface InstructionContext {
  bits: Bits;
  /** From `cpuLevel`. */
  cpu: number;
  defaultRel: boolean;
  /** 0 shortens only conditional jumps, and 1 only numbers that fit a byte. Undefined shortens all. */
  optimization: 0 | 1 | undefined;
  /** Where the instruction starts. */
  here: Sum;
  evaluate(expression: Expression): Sum;
  /** `kind` is NASM's name for the class of warning. */
  warn(kind: string, message: string, site: Site): void;
}

/** Zeros in the bytes that stand for an address, or for the target of a jump. */
export interface InstructionField {
  offset: number;
  size: number;
  value: Sum;
  /** It counts from the end of the instruction. */
  relative: boolean;
  /** The processor extends it by its sign. */
  signed: boolean;
  site: Site;
}

export interface EncodedInstruction {
  bytes: number[];
  fields: InstructionField[];
}

export type NasmImmediate = ImmediateOperand<Sum> & {
  written: WrittenOperand;
  /** It takes a short form only if the source asks for one. */
  strict: boolean;
};

export type NasmMemory = MemoryOperand<Sum> & {
  displacement: Sum;
  written: WrittenOperand;
  words: AddressWords;
  /** It is to count from RIP. */
  relative: boolean;
};

/** An operand with the values of one pass. */
export type NasmOperand = (RegisterOperand & { written: WrittenOperand }) | NasmImmediate | NasmMemory;

/** An instruction with the values of one pass. */
export interface Instruction {
  parsed: ParsedInstruction;
  operands: NasmOperand[];
  /** In bytes. */
  addressSize: number;
}
