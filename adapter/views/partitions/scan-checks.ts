// Finds the tests that a program made on table entries, in memory or on values it loaded into registers.
import type { Instruction, UsedRegister } from 'iced-x86';
import type { SourceLocation } from '../../../assembler/types';
import { withInstruction } from '../../x86/decode';
import type { IcedModule } from '../../x86/iced';
import { littleEndian } from '../../x86/linear-memory';
import { findRegister } from '../../x86/registers';
import { RECORDED_REGISTERS, type RecordedStep } from './scan-recorder';

const ZERO_FLAG = 0x40;
const MOVES = /^(mov|movzx|movsx|lods[bwd])$/;
const COMPARISONS = /^(cmp|scas[bwd]|cmps[bwd])$/;
/** Arithmetic that is there for its flags when the next instruction branches. */
const ARITHMETIC = /^(and|or|xor|sub|add|adc|inc|dec|neg|shl|sal|shr|rol|ror|rcl|bt|btr|bts)$/;

/** A value that came from the table. */
interface Tracked {
  /** Into the table. */
  offset: number;
  /** As it was read. */
  value: number;
  /** What it has been ANDed with since. */
  mask?: number;
  steps: number;
  location?: SourceLocation;
}

export interface Check extends Tracked {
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

/** The bytes of a general register: its index in `RECORDED_REGISTERS` times four, plus the byte's. */
interface Slots {
  first: number;
  size: number;
}

type Operand = { kind: 'register'; slots: Slots } | { kind: 'memory' } | { kind: 'other'; value?: number };

interface Decoded {
  mnemonic: string;
  operands: Operand[];
  written: Slots[];
  isBranch: boolean;
}

function slotsOf(register: number, iced: IcedModule): Slots | undefined {
  const view = findRegister(iced.Register[register]);
  const index = RECORDED_REGISTERS.findIndex((name) => name === view?.register);
  return view && index >= 0 ? { first: 4 * index + view.shift / 8, size: view.width / 8 } : undefined;
}

function operandOf(instruction: Instruction, index: number, iced: IcedModule): Operand {
  const kind = iced.OpKind[instruction.opKind(index)];
  if (kind.startsWith('Memory')) return { kind: 'memory' };
  if (kind.startsWith('Immediate')) {
    const bits = Number(/\d+$/.exec(kind)?.[0] ?? 32);
    return { kind: 'other', value: Number(BigInt.asUintN(bits, instruction.immediate(index))) };
  }
  const slots = kind === 'Register' ? slotsOf(instruction.opRegister(index), iced) : undefined;
  return slots ? { kind: 'register', slots } : { kind: 'other' };
}

function decode({ bytes, bits }: RecordedStep): Decoded {
  return withInstruction(bytes, bits, 0, (instruction, iced) => {
    const factory = new iced.InstructionInfoFactory();
    const info = factory.info(instruction);
    const written: Slots[] = [];
    for (const used of info.usedRegisters() as UsedRegister[]) {
      const slots = iced.OpAccess[used.access].includes('Write') && slotsOf(used.register, iced);
      if (slots) written.push(slots);
      used.free();
    }
    info.free();
    factory.free();
    return {
      mnemonic: iced.Mnemonic[instruction.mnemonic].toLowerCase(),
      operands: Array.from({ length: instruction.opCount }, (_, index) =>
        operandOf(instruction, index, iced),
      ),
      written,
      isBranch:
        instruction.rflagsRead !== 0 && instruction.flowControl === iced.FlowControl.ConditionalBranch,
    };
  });
}

function valueIn({ registers }: RecordedStep, { first, size }: Slots): number {
  return (registers[first >> 2] >>> (8 * (first & 3))) % 256 ** size;
}

/** Walks through the recorded instructions, knowing which register bytes hold which bytes of the table. */
class Tracker {
  readonly checks: Check[] = [];
  private held = new Map<number, Tracked>();

  forgetAll(): void {
    this.held.clear();
  }

  step(step: RecordedStep, { mnemonic, operands, written }: Decoded, next?: Decoded): void {
    const values = operands.map((operand) => this.bytesIn(operand, step));
    const side = values.findIndex((bytes) => bytes.length > 0);
    const [target, source] = operands;
    const isSelf =
      target?.kind === 'register' && source?.kind === 'register' && target.slots.first === source.slots.first;
    const other = side >= 0 ? operands.at(1 - side) : undefined;
    const isOverwritten = side === 1 && !/^(cmp|test)$/.test(mnemonic);
    const against =
      other?.kind === 'register'
        ? isOverwritten
          ? undefined
          : valueIn(step, other.slots)
        : other?.kind === 'other'
          ? other.value
          : undefined;

    const kind = side >= 0 ? kindOfCheck(mnemonic, isSelf, next) : undefined;
    if (kind) {
      const bytes = values[side];
      this.checks.push({
        ...bytes[0],
        value: littleEndian(Uint8Array.from(bytes, (byte) => byte.value)),
        address: step.address,
        kind,
        against,
        zero: (step.flags & ZERO_FLAG) !== 0,
        ordered: /^j(a|b|g|l)e?$/.test(next?.mnemonic ?? ''),
      });
    }
    if (mnemonic === 'jcxz' && this.held.has(4)) this.checkCount(step);

    for (const { first, size } of written)
      for (let slot = first; slot < first + size; slot++) this.held.delete(slot);
    if (MOVES.test(mnemonic) || mnemonic === 'xchg') this.hold(target, values[1]);
    if (mnemonic === 'xchg') this.hold(source, values[0]);
    if (isSelf && /^(or|and)$/.test(mnemonic)) this.hold(target, values[0]);
    else if (mnemonic === 'and' && side === 0 && against !== undefined) {
      this.hold(target, [{ ...values[0][0], mask: against & (values[0][0].mask ?? 0xff) }]);
    }
  }

  private checkCount(step: RecordedStep): void {
    const low = this.held.get(4);
    const zero = valueIn(step, { first: 4, size: 2 }) === 0;
    if (low) this.checks.push({ ...low, address: step.address, kind: 'zero', zero, ordered: false });
  }

  /** The table's bytes in an operand, from its lowest byte up to the first that is not one. */
  private bytesIn(operand: Operand, { read, steps }: RecordedStep): Tracked[] {
    if (operand.kind === 'memory' && read) {
      return Array.from(read.values, (value, index) => ({
        offset: read.offset + index,
        value,
        steps,
        location: read.location,
      }));
    }
    const bytes: Tracked[] = [];
    while (operand.kind === 'register' && bytes.length < operand.slots.size) {
      const byte = this.held.get(operand.slots.first + bytes.length);
      if (!byte) break;
      bytes.push(byte);
    }
    return bytes;
  }

  private hold(operand: Operand, bytes: Tracked[] = []): void {
    if (operand.kind === 'register')
      bytes.forEach((byte, index) => this.held.set(operand.slots.first + index, byte));
  }
}

function kindOfCheck(mnemonic: string, isSelf: boolean, next?: Decoded): Check['kind'] | undefined {
  if (COMPARISONS.test(mnemonic)) return 'compare';
  if (mnemonic === 'test') return isSelf ? 'zero' : 'bits';
  if (!ARITHMETIC.test(mnemonic) || !next?.isBranch) return undefined;
  if (isSelf) return /^(or|and)$/.test(mnemonic) ? 'zero' : 'other';
  return mnemonic === 'and' ? 'bits' : /^(sub|xor)$/.test(mnemonic) ? 'compare' : 'other';
}

export function findChecks(steps: RecordedStep[]): Check[] {
  const tracker = new Tracker();
  const known = new Map<string, Decoded>();
  const decoded = steps.map((step) => {
    const key = `${step.bits} ${step.bytes.join()}`;
    const instruction = known.get(key) ?? decode(step);
    known.set(key, instruction);
    return instruction;
  });
  steps.forEach((step, index) => {
    if (steps[index - 1]?.steps !== step.steps - 1) tracker.forgetAll();
    tracker.step(step, decoded[index], decoded.at(index + 1));
  });
  return tracker.checks;
}
