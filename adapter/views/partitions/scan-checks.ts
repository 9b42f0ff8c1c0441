// Finds the tests that a program made on table entries, in memory or on values it loaded into registers.
import { littleEndian } from '../../common/bytes';
import {
  describeInstruction,
  FLAG,
  type Instruction,
  type Operand,
  registerValue,
  sizeMask,
} from '../../x86/instruction-facts';
import { HeldBytes, type TableByte } from './held-bytes';
import type { RecordedStep } from './scan-recorder';

const MOVES = /^(mov|movzx|movsx|lods[bwd])$/;
const COMPARISONS = /^(cmp|scas[bwd]|cmps[bwd])$/;
/** Arithmetic that is there for its flags when the next instruction branches. */
const ARITHMETIC = /^(and|or|xor|sub|add|adc|inc|dec|neg|shl|sal|shr|rol|ror|rcl|bt|btr|bts)$/;
const ORDERED_BRANCHES = /^j(a|b|g|l)e?$/;

/** One test of a value from the table. Its `offset` is that of the value's first byte. */
export interface Check extends TableByte {
  /** Of the instruction that made the test. */
  address: number;
  kind: 'compare' | 'bits' | 'zero' | 'other';
  /** The other operand, when it is known. */
  against?: number;
  /** The zero flag afterwards. */
  zero: boolean;
  /** The branch that followed asks for more or less, not for equality. */
  ordered: boolean;
}

/** A recorded instruction, with the table's bytes that each of its operands held before it ran. */
interface Use {
  step: RecordedStep;
  instruction: Instruction;
  tableBytes: TableByte[][];
}

export function findChecks(steps: RecordedStep[]): Check[] {
  const instructions = describeAll(steps);
  const held = new HeldBytes();
  const checks: Check[] = [];
  steps.forEach((step, index) => {
    // Where the record has a gap, instructions that we never saw may have changed any register.
    const followsGap = steps[index - 1]?.steps !== step.steps - 1;
    if (followsGap) held.forgetAll();
    const instruction = instructions[index];
    const tableBytes = instruction.operands.map((operand) => tableBytesIn(operand, step, held));
    const use = { step, instruction, tableBytes };
    const check =
      instruction.mnemonic === 'jcxz' ? countCheck(use, held) : operandCheck(use, instructions.at(index + 1));
    if (check) checks.push(check);
    followValues(use, held);
  });
  return checks;
}

/** A scan is a loop, so each distinct instruction is decoded once. */
function describeAll(steps: RecordedStep[]): Instruction[] {
  const known = new Map<string, Instruction>();
  return steps.map(({ bytes, bits }) => {
    const key = `${bits} ${bytes.join()}`;
    const instruction = known.get(key) ?? describeInstruction(bytes, bits);
    known.set(key, instruction);
    return instruction;
  });
}

function tableBytesIn(operand: Operand, { read, steps }: RecordedStep, held: HeldBytes): TableByte[] {
  if (operand.kind === 'register') return held.in(operand);
  if (operand.kind !== 'memory' || !read) return [];
  const { offset, values, location } = read;
  return Array.from(values, (value, index) => ({ offset: offset + index, value, steps, location }));
}

/** `jcxz` tests CX without naming it, and leaves the flags alone. */
function countCheck({ step, instruction }: Use, held: HeldBytes): Check | undefined {
  const [counter] = instruction.reads;
  const low = held.in(counter).at(0);
  const zero = registerValue(counter, step.registers[counter.index]) === 0;
  return low && { ...low, address: step.address, kind: 'zero', zero, ordered: false };
}

function operandCheck(use: Use, next?: Instruction): Check | undefined {
  const { step, instruction, tableBytes } = use;
  const side = tableBytes.findIndex((bytes) => bytes.length > 0);
  const kind = side >= 0 ? kindOfCheck(instruction, next) : undefined;
  if (!kind) return undefined;
  return {
    ...tableBytes[side][0],
    value: littleEndian(Uint8Array.from(tableBytes[side], (byte) => byte.value)),
    address: step.address,
    kind,
    against: otherValue(use, side),
    zero: (step.flags & FLAG.zf) !== 0,
    ordered: ORDERED_BRANCHES.test(next?.mnemonic ?? ''),
  };
}

function kindOfCheck(instruction: Instruction, next?: Instruction): Check['kind'] | undefined {
  const { mnemonic } = instruction;
  if (COMPARISONS.test(mnemonic)) return 'compare';
  if (mnemonic === 'test') return isOnItself(instruction) ? 'zero' : 'bits';
  const branchesOnFlags = next?.flow === 'branch' && next.flagsRead !== 0;
  if (!ARITHMETIC.test(mnemonic) || !branchesOnFlags) return undefined;
  if (isOnItself(instruction)) return onlySetsFlags(instruction) ? 'zero' : 'other';
  if (mnemonic === 'and') return 'bits';
  return mnemonic === 'sub' || mnemonic === 'xor' ? 'compare' : 'other';
}

/** The value of the operand that is not on the table's `side`, if it is known. */
function otherValue({ step, instruction: { mnemonic, operands } }: Use, side: number): number | undefined {
  const [own, other] = [operands[side], operands.at(1 - side)];
  if (other?.kind === 'constant' && other.isImmediate && own.kind !== 'constant') {
    return (other.value & sizeMask(own.size)) >>> 0;
  }
  // Registers are recorded after the step, so a destination no longer holds what it was compared by.
  const isOverwritten = side === 1 && mnemonic !== 'cmp' && mnemonic !== 'test';
  if (other?.kind !== 'register' || isOverwritten || other.index >= step.registers.length) return undefined;
  return registerValue(other, step.registers[other.index]);
}

/** Notes where the instruction has left the table's bytes. */
function followValues(use: Use, held: HeldBytes): void {
  const { instruction, tableBytes } = use;
  const { mnemonic, operands } = instruction;
  const [inTarget = [], inSource = []] = tableBytes;
  for (const register of instruction.writes) held.forget(register);
  if (MOVES.test(mnemonic)) {
    held.put(operands[0], inSource);
  } else if (mnemonic === 'xchg') {
    held.put(operands[0], inSource);
    held.put(operands[1], inTarget);
  } else if (onlySetsFlags(instruction)) {
    held.put(operands[0], inTarget);
  } else if (mnemonic === 'and' && inTarget.length > 0) {
    const [low] = inTarget;
    const mask = otherValue(use, 0);
    if (mask !== undefined) held.put(operands[0], [{ ...low, mask: mask & (low.mask ?? 0xff) }]);
  }
}

function isOnItself({ operands: [target, source] }: Instruction): boolean {
  if (target?.kind !== 'register' || source?.kind !== 'register') return false;
  return target.index === source.index && target.shift === source.shift;
}

/** As `or %al,%al` does. */
function onlySetsFlags(instruction: Instruction): boolean {
  return isOnItself(instruction) && (instruction.mnemonic === 'or' || instruction.mnemonic === 'and');
}
