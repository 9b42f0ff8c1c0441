import { quote, SourceError, textOf } from '../../diagnostics';
import { type Address, defaultSegment, DS, ES } from '../../encode/addressing';
import { encode, type Field, storeNumber } from '../../encode/encoder';
import type { Form } from '../../encode/forms';
import { sizeInMode, type Warn } from '../../encode/instruction';
import { OPERAND_SIZE, type PrefixGroup, SEGMENT_PREFIXES, WAIT } from '../../encode/prefixes';
import { hex } from '../../hex';
import type { Fixup } from '../../layout/sections';
import { constant, type Value } from '../../symbols/values';
import {
  chooseAddress,
  chooseAddressSize,
  displacementNeed,
  displacementValue,
  significantSize,
} from './addresses';
import { explainFailure } from './explain';
import { numberValue, type Reading, readingOf } from './immediates';
import { findForm } from './match';
import { chooseOperandSize } from './operand-size';
import { REX_BITS } from './prefix-set';
import { warnOfForgottenDollar } from './slips';
import type { Encoding, GasImmediate, GasMemory, GasMode, GasOperand, Instruction } from './types';

const ZERO = constant(0n);
const STRING_REGISTERS: Readonly<Record<number, string>> = { 2: '', 4: 'e', 8: 'r' };

const isMemory = ({ kind }: GasOperand): boolean => kind === 'memory';

/** Settles what GNU as makes of one instruction, in the form that was chosen for it. */
class GasEncoder {
  private addressSize = 0;
  /** A branch hint, which stands after the other prefixes. */
  private hint: number | undefined;

  constructor(
    private readonly instruction: Instruction,
    private readonly form: Form,
    private readonly mode: GasMode,
    private readonly reading: Reading,
    private readonly warn: Warn,
  ) {}

  encode(): Encoding {
    const { form, instruction, mode } = this;
    const { operands } = instruction;
    this.checkPrefixes();
    let size = chooseOperandSize(form, instruction, mode, this.warn);
    let address: Address | undefined;
    const [first] = form.slots;
    if (first?.target) size = this.prepareJump(first.target, operands[0] as GasMemory);
    else if (first?.immediate === 'selector') size = this.prepareFarJump(operands[1] as GasImmediate);
    else address = this.prepareMemory();
    const prefixes = instruction.prefixes.bytes();
    if (this.hint) prefixes.push(this.hint);
    const rex = instruction.prefixes.get('rex') ?? 0;
    if (first?.target === 'branch') return this.branch(rex ? [...prefixes, rex] : prefixes, size);
    const choice = { form, operands, size, prefixes, rex, address, addressSize: this.addressSize };
    const encoding: Encoding = { bytes: prefixes, fixups: [], jump: undefined };
    for (const field of encode(choice, mode.bits, instruction.site).fields) this.fill(field, encoding);
    return encoding;
  }

  private checkPrefixes(): void {
    const { prefixes, operands, mnemonic, word, site } = this.instruction;
    const { traits, addressed, prefix, slots } = this.form;
    if (prefixes.has('repeat') && !traits.has('rep'))
      throw new SourceError(
        `${quote(word.name)} cannot be repeated; rep goes with string instructions`,
        word,
      );
    if (prefixes.has('lock') && !(traits.has('lock') && operands[addressed].kind === 'memory'))
      throw new SourceError('lock goes only with an instruction that reads and then writes memory', site);
    if (
      prefixes.has('operand-size') &&
      (prefix === OPERAND_SIZE || slots.some(({ registers }) => registers === 'mmx' || registers === 'xmm'))
    )
      throw new SourceError(`a size prefix would turn ${quote(word.name)} into another instruction`, site);
    const floatInMemory = (this.form.opcode[0] & 0xf8) === 0xd8 && addressed >= 0;
    const wordJump = slots[0]?.target && mnemonic.size === 2;
    if (prefixes.hasRexW && (prefixes.has('operand-size') || floatInMemory || wordJump))
      throw new SourceError('REX.W contradicts the size that this instruction has', site);
    // After the dot of `rex.b`, it takes the s of a five-letter name for its own suffix `.s`.
    if ((prefixes.get('rex') ?? 0) & REX_BITS && mnemonic.suffix === 's' && word.length === 5)
      throw new SourceError(`GNU as 2.40 misreads ${quote(word.name)} after this prefix`, word);
    if (traits.has('wait')) prefixes.add('wait', WAIT, word);
  }

  /** Gives the size of a long displacement. */
  private prepareJump(kind: 'branch' | 'near' | 'short', operand: GasMemory): 2 | 4 {
    const { prefixes } = this.instruction;
    const { displacement: target = ZERO, site } = operand;
    const width = sizeInMode(this.mode.bits, prefixes.has('operand-size'));
    this.overrideSegment(operand, -1);
    // %cs and %ds are the hints "not taken" and "taken".
    const segment = prefixes.get('segment');
    if (kind !== 'near' && (segment === 0x2e || segment === 0x3e)) this.hint = prefixes.take('segment');
    this.keepPrefix(kind === 'short' ? 'address-size' : 'operand-size');
    // GNU as holds a plain number to the width of the field, however near that address is.
    if (kind === 'short' && !target.symbol && (target.addend > 0xffn || target.addend < -0x7fn))
      throw new SourceError(
        `an 8-bit jump cannot take the number ${hex(target.addend)}; jump to a label`,
        site,
      );
    return width;
  }

  private branch(bytes: number[], size: number): Encoding {
    const { displacement: target = ZERO, site } = this.instruction.operands[0] as GasMemory;
    const [opcode] = this.form.opcode;
    const condition = opcode === 0xeb ? undefined : opcode & 0xf;
    const width = size === 2 ? 2 : 4;
    const hop = this.mode.processor < 386 && width === 2;
    return { bytes, fixups: [], jump: { condition, width, hop, target, long: false, site } };
  }

  private keepPrefix(group: PrefixGroup): void {
    const { prefixes, word } = this.instruction;
    if (prefixes.dropAllBut(group))
      this.warn(`a prefix has no meaning on ${quote(word.name)}, and is left out`, word);
  }

  /** Gives the size of the offset. */
  private prepareFarJump({ value, site }: GasImmediate): number {
    const size = sizeInMode(this.mode.bits, this.instruction.prefixes.has('operand-size'));
    const offset = value.symbol ? 0n : numberValue(value, this.reading);
    if (size === 2 && (offset < -0x8000n || offset > 0xffffn)) {
      const advice = this.instruction.intel ? 'write data32 before it' : 'add the suffix l';
      throw new SourceError(`${hex(offset)} is not a 16-bit offset; for 32 bits ${advice}`, site);
    }
    this.keepPrefix('operand-size');
    return size;
  }

  /** Adds the prefixes of the operands in memory, and gives the address that the ModRM byte names. */
  private prepareMemory(): Address | undefined {
    const { form, instruction, mode } = this;
    const { operands, mnemonic, intel } = instruction;
    const addressed = form.addressed < 0 ? undefined : operands[form.addressed];
    if (addressed && form.slots[form.addressed].indirect && !addressed.indirect && !intel) {
      const { site } = addressed;
      this.warn(`an indirect ${mnemonic.name} is written with *`, site, [{ site, text: `*${textOf(site)}` }]);
    }
    if (!operands.some(isMemory)) return undefined;
    const inMemory = operands.filter(
      (operand, index): operand is GasMemory => operand.kind === 'memory' && form.slots[index].kind !== 'dx',
    );
    if (inMemory.length === 0) return undefined;
    warnOfForgottenDollar(instruction, this.warn);
    this.addressSize = chooseAddressSize(inMemory, instruction, mode);
    if (addressed?.kind !== 'memory') {
      for (const operand of inMemory)
        this.prepareImplicit(operand, form.slots[operands.indexOf(operand)].kind);
      return undefined;
    }
    const address = chooseAddress(addressed, this.addressSize, instruction, mode);
    this.overrideSegment(addressed, defaultSegment(addressed));
    return address;
  }

  /** Memory that no ModRM byte names: a bare address, or the operand of a string instruction. */
  private prepareImplicit(operand: GasMemory, kind: string): void {
    const { mnemonic, intel } = this.instruction;
    const { base, displacement, segment, site } = operand;
    const expected = STRING_REGISTERS[this.addressSize] + (mnemonic.name === 'xlat' ? 'bx' : kind);
    if (kind !== 'moffs') displacementNeed(operand, this.addressSize, this.instruction, this.mode);
    if (kind !== 'moffs' && (base?.name !== expected || displacement)) {
      const address = intel ? `[${expected}]` : `(%${expected})`;
      this.warn(`${quote(textOf(site))} is ignored: this instruction always uses ${address}`, site);
    }
    if (kind !== 'di') return this.overrideSegment(operand, DS);
    if (segment && segment.number !== ES)
      throw new SourceError(`this operand of a string instruction is always in ${intel ? '' : '%'}es`, site);
  }

  private overrideSegment({ segment, site }: GasMemory, usual: number): void {
    const { prefixes, mnemonic } = this.instruction;
    if (!segment) return;
    if (mnemonic.name === 'lea') this.warn('a segment has no effect on lea', site);
    const byte = SEGMENT_PREFIXES[segment.number];
    if (segment.number !== usual && prefixes.get('segment') !== byte) prefixes.add('segment', byte, site);
  }

  private fill(field: Field, { bytes, fixups }: Encoding): void {
    const operand = this.instruction.operands[field.operand] as GasImmediate | GasMemory;
    const value = (operand.kind === 'memory' ? operand.displacement : operand.value) ?? ZERO;
    // A number before (%rip) is the distance itself.
    if (value.symbol || this.form.slots[field.operand].target) {
      const fixup = this.fixupFor(field, value, bytes.length);
      bytes.length -= field.size - fixup.size;
      fixups.push(fixup);
      return;
    }
    const number =
      operand.kind === 'memory'
        ? displacementValue(value, this.addressSize, this.instruction, this.mode)
        : numberValue(value, this.reading);
    const bits = field.size * 8;
    if ((number > 255n || number < -255n) && (number < 0n ? -number : number) >> BigInt(bits) !== 0n)
      this.warn(
        `${hex(number)} does not fit in ${bits} bits, and is cut to ${hex(BigInt.asUintN(bits, number))}`,
        operand.site,
      );
    storeNumber(bytes, field, number);
  }

  private fixupFor({ offset, size, relative, signed, operand }: Field, value: Value, end: number): Fixup {
    const { mnemonic, operands } = this.instruction;
    const { site, kind } = operands[operand];
    if (this.mode.wideStack && kind === 'immediate' && mnemonic.name === 'push' && !mnemonic.suffix) {
      this.warn('GNU as stores only 2 of the 4 bytes that this push reads; write pushl', site);
      return { offset, size: 2, value, relative, site };
    }
    // A fixup counts from the end of its field, and the processor from the end of the instruction.
    const after = relative ? end - offset - size : 0;
    const moved = after > 0 ? { symbol: value.symbol, addend: value.addend - BigInt(after) } : value;
    const fixup: Fixup = { offset, size, value: moved, relative, site };
    if (relative) return fixup;
    if (size === 8) fixup.wide = 'whole';
    else if (signed && (kind !== 'memory' || significantSize(this.addressSize, this.instruction) === 8))
      fixup.wide = 'signed';
    return fixup;
  }
}

export function encodeInstruction(written: Instruction, mode: GasMode, warn: Warn): Encoding {
  const reading = readingOf(written, mode);
  const form = findForm(written, mode, reading);
  if (form.slots) return new GasEncoder(written, form, mode, reading, warn).encode();
  const { otherwise } = written.mnemonic;
  if (!otherwise) throw explainFailure(form, written, mode, reading);
  try {
    return encodeInstruction({ ...written, mnemonic: otherwise }, mode, warn);
  } catch (error) {
    const meantFirst = written.operands.some(
      (operand) => operand.kind === 'register' && /mm/.test(operand.register.class),
    );
    throw meantFirst || form.wrongMode || form.processor
      ? explainFailure(form, written, mode, reading)
      : error;
  }
}
