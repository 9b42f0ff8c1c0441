import type { Site } from '../../diagnostics';
import type { Mode } from '../../encode/instruction';
import type { Mnemonic } from '../../encode/mnemonics';
import type { ImmediateOperand, MemoryOperand, RegisterOperand } from '../../encode/operands';
import type { Register } from '../../encode/registers';
import type { Fixup, Jump } from '../../layout/sections';
import type { Word } from '../../parse/cursor';
import type { Value } from '../../symbols/values';
import type { PrefixSet } from './prefix-set';

/** What `.intel_syntax` and `.att_syntax` have chosen. */
export interface Dialect {
  intel: boolean;
  /** `noprefix`: a register needs no `%`. */
  bareRegisters: boolean;
}

export interface GasMode extends Mode {
  /** `.arch` has named a processor, and no extension such as `.mmx` since. */
  strictArch: boolean;
}

/** The target of a jump is in the register or the memory: AT&T's `*`. */
interface Indirection {
  indirect: boolean;
}

export type GasImmediate = ImmediateOperand<Value> & Indirection;

/** Also the target of a direct jump, which AT&T syntax writes as it does a bare address. */
export interface GasMemory extends MemoryOperand<Value>, Indirection {
  segment: Register | undefined;
  /** It has a part in parentheses, even if only `(,1)`. */
  parenthesised: boolean;
}

export type GasOperand = (RegisterOperand & Indirection) | GasImmediate | GasMemory;

export interface Instruction {
  word: Word;
  mnemonic: Mnemonic;
  prefixes: PrefixSet;
  /** In the order in which they are written. */
  operands: GasOperand[];
  intel: boolean;
  /** From the mnemonic to the last operand. */
  site: Site;
}

export interface Encoding {
  bytes: number[];
  fixups: Fixup[];
  /** A jump that follows the bytes; layout chooses its size. */
  jump: Jump | undefined;
}
