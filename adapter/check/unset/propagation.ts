import { FLAG, type MemoryOperand, type Operand, registerNamed, sizeMask } from '../../x86/instruction-facts';
import { readNumber } from '../../x86/linear-memory';
import type { Step, WatchedRun } from '../observe/watched-run';
import {
  flagsOfResult,
  isKnownZero,
  type PartlySet,
  shiftMask,
  signExtended,
  surelyDiffer,
  surelyOrdered,
  unsetAfterAnd,
  unsetAfterOr,
  withCarries,
} from './arithmetic';
import { ALL_SET, originOf, type Shadow, STATUS_MASK, type Unset, unsetFrom } from './shadow';

const ALL_FLAGS = STATUS_MASK | FLAG.df;
const PUSHA_ORDER = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];
const COPIES = new Set([
  'mov',
  'movzx',
  'movsb',
  'movsw',
  'movsd',
  'lodsb',
  'lodsw',
  'lodsd',
  'stosb',
  'stosw',
  'stosd',
]);
const LOGIC = new Set(['and', 'test', 'or', 'xor']);
const SUMS = new Set(['add', 'adc', 'sub', 'sbb', 'cmp', 'inc', 'dec', 'neg']);
const SHIFTS = new Set(['shl', 'sal', 'shr', 'sar', 'rol', 'ror', 'rcl', 'rcr', 'shld', 'shrd']);
const FAR_LOADS = new Set(['lds', 'les', 'lfs', 'lgs', 'lss']);
const NO_OPERAND: Operand = { kind: 'constant', value: 0, isImmediate: false };

const named = (name: string): Operand => registerNamed(name) ?? NO_OPERAND;
const sizeOf = (operand: Operand): number => (operand.kind === 'constant' ? 4 : operand.size);
const masked = ({ bits, origins }: Unset, mask: number): Unset => ({ bits: bits & mask, origins });
const firstUnset = (values: Unset[]): Unset => values.find((value) => value.bits !== 0) ?? ALL_SET;
const like = (cause: Unset, bits: number): Unset => (cause.bits ? unsetFrom(originOf(cause), bits) : ALL_SET);

/** Carries unset bits through each instruction, just before it runs. */
export class Propagation {
  private addresses: readonly number[] = [];
  private stores: { address: number; size: number; value: Unset }[] = [];

  constructor(
    private readonly run: WatchedRun,
    private readonly shadow: Shadow,
  ) {}

  /** Any write marks memory as set, so what an instruction stores is noted once it has run. */
  finishStores(): void {
    if (this.stores.length === 0) return;
    for (const { address, size, value } of this.stores) this.shadow.store(address, size, value);
    this.stores = [];
  }

  begin(step: Step): void {
    this.finishStores();
    this.addresses = step.addresses;
  }

  /** For an instruction that is not followed: its results count as set. */
  skim({ site: { instruction } }: Step): void {
    this.finishStores();
    for (const register of instruction.writes)
      if (register.whole !== 'esp') this.shadow.setRegister(register, ALL_SET);
    this.shadow.setFlags(instruction.flagsChanged, ALL_SET);
  }

  get(operand: Operand): Unset {
    if (operand.kind === 'constant') return ALL_SET;
    if (operand.kind === 'register') return this.shadow.register(operand);
    return this.load(operand, 0, operand.size);
  }

  apply({ site: { instruction }, addresses }: Step): void {
    const { mnemonic, operands, memory, flow, counter } = instruction;
    const [first = NO_OPERAND, second = NO_OPERAND] = operands;
    if (flow !== 'next' || (counter && addresses.length === 0)) {
      if (mnemonic.startsWith('iret')) this.shadow.setFlags(ALL_FLAGS, this.get(memory[2]));
    } else if (COPIES.has(mnemonic)) this.set(first, this.get(second));
    else if (LOGIC.has(mnemonic)) this.logic(mnemonic, first, second);
    else if (SUMS.has(mnemonic)) this.sum(mnemonic, first, second, instruction.flagsChanged);
    else if (SHIFTS.has(mnemonic)) this.shift(mnemonic, operands, instruction.flagsChanged);
    else if (!this.move(mnemonic, first, second, memory) && !this.widen(mnemonic, first, second)) {
      this.mix(instruction);
    }
  }

  private move(mnemonic: string, first: Operand, second: Operand, memory: MemoryOperand[]): boolean {
    const stack = memory[memory.length - 1];
    if (mnemonic === 'push') this.set(stack, this.get(first));
    else if (mnemonic === 'pop') this.set(first, this.get(stack));
    else if (mnemonic.startsWith('pushf')) this.set(stack, this.shadow.flags(ALL_FLAGS));
    else if (mnemonic.startsWith('popf')) this.shadow.setFlags(ALL_FLAGS, this.get(stack));
    else if (mnemonic === 'lahf') this.set(named('ah'), this.shadow.flags(STATUS_MASK & 0xff));
    else if (mnemonic === 'sahf') this.shadow.setFlags(STATUS_MASK & 0xff, this.get(named('ah')));
    else if (mnemonic.startsWith('pusha') || mnemonic.startsWith('popa')) this.moveAll(memory);
    else if (mnemonic === 'xchg') {
      const [a, b] = [this.get(first), this.get(second)];
      this.set(first, b);
      this.set(second, a);
    } else if (FAR_LOADS.has(mnemonic)) {
      this.set(first, this.load(stack, 0, stack.size - 2));
      this.set(named(mnemonic.slice(1)), this.load(stack, stack.size - 2, 2));
    } else if (mnemonic === 'enter' || mnemonic === 'leave') {
      const [frame, pointer] = ['bp', 'sp'].map((name) => named(stack.base?.size === 4 ? `e${name}` : name));
      if (mnemonic === 'enter') this.set(memory[0], this.get(frame));
      else this.set(pointer, this.get(frame));
      this.set(frame, this.get(mnemonic === 'enter' ? pointer : stack));
    } else return mnemonic === 'not';
    return true;
  }

  private moveAll(slots: MemoryOperand[]): void {
    const [{ writes, size }] = slots;
    const order = writes ? PUSHA_ORDER : PUSHA_ORDER.toReversed().filter((name) => name !== 'sp');
    order.forEach((name, index) => {
      const register = named(size === 4 ? `e${name}` : name);
      if (writes) this.set(slots[index], this.get(register));
      else this.set(register, this.get(slots[index]));
    });
  }

  private widen(mnemonic: string, first: Operand, second: Operand): boolean {
    const extend = (to: Operand, from: Operand, shift = 0): true => {
      const value = this.get(from);
      this.set(to, like(value, signExtended(value.bits, sizeOf(from)) >> shift));
      return true;
    };
    switch (mnemonic) {
      case 'movsx':
        return extend(first, second);
      case 'cbw':
        return extend(named('ax'), named('al'));
      case 'cwde':
        return extend(named('eax'), named('ax'));
      case 'cwd':
        return extend(named('dx'), named('ax'), 31);
      case 'cdq':
        return extend(named('edx'), named('eax'), 31);
      default:
        return false;
    }
  }

  private logic(mnemonic: string, first: Operand, second: Operand): void {
    const cause = this.eitherUnset(first, second, mnemonic === 'xor');
    if (cause.bits === 0) {
      if (mnemonic === 'xor') this.set(first, ALL_SET);
      return this.shadow.setFlags(STATUS_MASK, ALL_SET);
    }
    const [a, b] = this.pair(first, second);
    let result = { value: a.value & b.value, unset: unsetAfterAnd(a, b) };
    if (mnemonic === 'or') result = { value: a.value | b.value, unset: unsetAfterOr(a, b) };
    if (mnemonic === 'xor') result = { value: a.value ^ b.value, unset: a.unset | b.unset };
    const inherited = firstUnset([first, second].map((each) => masked(this.get(each), result.unset)));
    if (mnemonic !== 'test') this.set(first, like(inherited, result.unset));
    this.shadow.setFlags(STATUS_MASK, like(inherited, flagsOfResult(result, sizeOf(first))));
  }

  private sum(mnemonic: string, first: Operand, second: Operand, flagsChanged: number): void {
    const subtracts = mnemonic === 'sub' || mnemonic === 'sbb' || mnemonic === 'cmp';
    const carry = mnemonic === 'adc' || mnemonic === 'sbb' ? this.shadow.flags(FLAG.cf) : ALL_SET;
    const operands = this.eitherUnset(first, second, subtracts);
    const cause = operands.bits ? operands : carry;
    let [bits, flags] = [0, 0];
    if (cause.bits) {
      const [a, b] = this.pair(first, second);
      bits = withCarries((operands.bits ? a.unset | b.unset : 0) | carry.bits);
      flags = STATUS_MASK;
      if (subtracts && !carry.bits && surelyDiffer(a, b)) flags &= ~FLAG.zf;
      if (subtracts && !carry.bits && surelyOrdered(a, b)) flags &= ~FLAG.cf;
    }
    if (mnemonic !== 'cmp') this.set(first, like(cause, bits));
    this.shadow.setFlags(flagsChanged, like(cause, flags));
  }

  private shift(mnemonic: string, operands: Operand[], flagsChanged: number): void {
    const [target, by] = [operands[0], operands[operands.length - 1]];
    const [value, count] = [this.get(target), masked(this.get(by), 31)];
    const feed = operands.length > 2 ? this.get(operands[1]) : ALL_SET;
    const carry = mnemonic.startsWith('rc') ? this.shadow.flags(FLAG.cf) : ALL_SET;
    const cause = firstUnset([count, value, feed, carry]);
    if (cause.bits === 0) return this.shadow.setFlags(flagsChanged, ALL_SET);
    const start = { bits: value.bits, carry: carry.bits };
    const moved = count.bits
      ? { bits: -1, carry: 1 }
      : shiftMask(mnemonic, start, feed.bits, this.registerValue(by) & 31, sizeOf(target));
    this.set(target, like(cause, moved.bits));
    const flags = flagsOfResult({ value: 0, unset: moved.bits }, sizeOf(target)) | moved.carry;
    this.shadow.setFlags(flagsChanged, like(cause, flags));
  }

  /** For the rest: every result depends on every input. */
  private mix(instruction: Step['site']['instruction']): void {
    const { mnemonic, operands, memory, isString, usesStack } = instruction;
    const sources = [...instruction.reads, ...memory.filter((each) => each.reads)];
    const inputs = [
      ...sources.map((each) => this.get(each)),
      this.shadow.flags(instruction.flagsRead & ~FLAG.df),
    ];
    let cause = firstUnset(inputs);
    let bits = -1;
    if (cause.bits) {
      if (mnemonic === 'lea') bits = withCarries(inputs.reduce((all, each) => all | each.bits, 0));
      if (mnemonic.endsWith('mul') && sources.some((each) => isKnownZero(this.partly(each)))) cause = ALL_SET;
      if (mnemonic.startsWith('bt')) return this.testBit(mnemonic, operands[0], operands[1]);
      if (mnemonic.startsWith('cmov') && !inputs[inputs.length - 1].bits) cause = ALL_SET;
    }
    const result = like(cause, bits);
    for (const register of instruction.writes) {
      const isPointer = isString ? register.whole !== 'eax' : usesStack && register.whole === 'esp';
      if (!isPointer) this.set(register, result);
    }
    for (const operand of memory) if (operand.writes) this.set(operand, result);
    this.shadow.setFlags(instruction.flagsChanged, like(cause, instruction.flagsComputed));
  }

  private testBit(mnemonic: string, target: Operand, position: Operand): void {
    const bit = 1 << (this.registerValue(position) & (sizeOf(target) * 8 - 1));
    const value = this.get(target);
    this.shadow.setFlags(FLAG.cf, like(firstUnset([this.get(position), masked(value, bit)]), FLAG.cf));
    if (mnemonic === 'bts' || mnemonic === 'btr') this.set(target, masked(value, ~bit));
  }

  /** A difference of two values left over from the same place, such as two stack pointers, is known. */
  private eitherUnset(first: Operand, second: Operand, cancels: boolean): Unset {
    const [a, b] = [this.get(first), this.get(second)];
    if (cancels && a.bits !== 0 && b.bits !== 0 && originOf(a) === originOf(b)) return ALL_SET;
    return a.bits ? a : b;
  }

  private pair(first: Operand, second: Operand): [PartlySet, PartlySet] {
    const { value, unset } = this.partly(second);
    return [this.partly(first), { value: value & sizeMask(sizeOf(first)), unset }];
  }

  private partly(operand: Operand): PartlySet {
    return { value: this.registerValue(operand), unset: this.get(operand).bits };
  }

  private registerValue(operand: Operand): number {
    if (operand.kind === 'constant') return operand.value;
    if (operand.kind === 'register') return this.run.read(operand);
    return readNumber(this.run.machine, this.addresses[operand.slot], Math.min(operand.size, 4)) ?? 0;
  }

  private load(operand: MemoryOperand, offset: number, size: number): Unset {
    const address = this.run.machine.cpu.physicalAddress(this.addresses[operand.slot] + offset);
    return address === undefined ? ALL_SET : this.shadow.load(address, size);
  }

  private set(operand: Operand, value: Unset): void {
    if (operand.kind === 'register') this.shadow.setRegister(operand, value);
    if (operand.kind !== 'memory' || value.bits === 0) return;
    const address = this.run.machine.cpu.physicalAddress(this.addresses[operand.slot]);
    if (address !== undefined) this.stores.push({ address, size: operand.size, value });
  }
}
