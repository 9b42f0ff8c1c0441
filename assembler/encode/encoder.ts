import { quote, type Site, SourceError, textOf } from '../diagnostics';
import { hex } from '../hex';
import { constant, type Value } from '../symbols/values';
import { chooseAddressSize, displacementValue, DS, encodeAddress, ES, type Memory } from './addressing';
import type { Form } from './forms';
import {
  type Encoding,
  type Instruction,
  type Mode,
  sizeInMode,
  SUFFIX_SIZES,
  type Warn,
} from './instruction';
import { chooseForm, immediateContext, immediateValue, registerSize } from './match';
import type { Operand } from './operands';
import { type PrefixGroup, SEGMENT_PREFIXES } from './prefixes';

const IMMEDIATE_SIZES: Readonly<Record<string, number | undefined>> = { s8: 1, i8: 1, i16: 2 };
const FAR_OPCODES = [0x9a, 0xea];

/** Encodes one instruction in the form that was chosen for it. */
class Encoder {
  private readonly body: Encoding = { bytes: [], fixups: [], jump: undefined };
  private readonly operands: Operand<Value>[];

  constructor(
    private readonly instruction: Instruction,
    private readonly form: Form,
    private readonly mode: Mode,
    private readonly context: number,
    private readonly warn: Warn,
  ) {
    this.operands = instruction.operands;
  }

  encode(): Encoding {
    const { form, instruction, body } = this;
    this.checkPrefixes();
    const size = this.operandSize();
    const jumpKind = form.operands[0];
    if (jumpKind === 'branch' || jumpKind === 'near' || jumpKind === 'short') {
      this.encodeJump(jumpKind, this.operands[0] as Memory);
    } else if (FAR_OPCODES.includes(form.opcode[0])) {
      this.encodeFarJump();
    } else {
      body.bytes.push(...form.opcode);
      if (size > 1 && form.suffixes.length > 1 && form.suffixes[0] === 'b')
        body.bytes[form.opcode.length - 1] |= 1;
      this.encodeOperands();
      for (let index = 0; index < this.operands.length; index++) this.encodeImmediate(index, size);
    }
    const prefixes = instruction.prefixes.bytes();
    body.bytes = prefixes.concat(body.bytes);
    for (const fixup of body.fixups) fixup.offset += prefixes.length;
    return body;
  }

  private checkPrefixes(): void {
    const { prefixes, word, site } = this.instruction;
    const { traits, addressed } = this.form;
    if (prefixes.has('repeat') && !traits.has('rep')) {
      throw new SourceError(
        `${quote(word.name)} cannot be repeated; rep goes with string instructions`,
        word,
      );
    }
    if (prefixes.has('lock') && !(traits.has('lock') && this.operands[addressed].kind === 'memory')) {
      throw new SourceError('lock goes only with an instruction that reads and then writes memory', site);
    }
    if (traits.has('wait')) prefixes.add('wait', 0x9b, word);
  }

  /** The size that the source states, by a suffix or a register; 0 if it states none. */
  private statedSize(): number {
    const { traits } = this.form;
    const { suffix } = this.instruction.mnemonic;
    if (traits.has('o16') || traits.has('o32')) return traits.has('o16') ? 2 : 4;
    return suffix && !traits.has('extends') ? SUFFIX_SIZES[suffix] : registerSize(this.form, this.operands);
  }

  /** Settles the operand size, in bytes, and adds the prefix that it needs. */
  private operandSize(): number {
    const { form, mode } = this;
    const { prefixes, word, mnemonic } = this.instruction;
    let size = this.statedSize();
    if (form.traits.has('extends') && !mnemonic.suffix && this.operands[0].kind === 'memory' && size === 4) {
      this.warn(`${quote(word.name)} does not say how much to read; taking a byte`, word);
    }
    if (size === 0 && form.suffixes.length === 1) size = SUFFIX_SIZES[form.suffixes];
    if (size === 0 && form.traits.has('stack') && mode.wideStack) size = 4;
    if (size === 0) {
      const prefixed = prefixes.has('operand-size');
      size = sizeInMode(mode.bits, prefixed);
      if (form.suffixes && !prefixed && !form.traits.has('stack') && !form.traits.has('plain')) {
        const taken = `${mnemonic.name}${size === 2 ? 'w' : 'l'}`;
        this.warn(`${quote(word.name)} has no size suffix and no register operand; taking '${taken}'`, word);
      }
    } else if (size === sizeInMode(mode.bits, true) && !form.traits.has('unsized')) {
      if (form.traits.has('counted')) prefixes.add('address-size', 0x67, word);
      else prefixes.add('operand-size', 0x66, word);
    }
    return size;
  }

  private encodeJump(kind: 'branch' | 'near' | 'short', operand: Memory): void {
    const { form, mode, body } = this;
    const { prefixes } = this.instruction;
    const { displacement: target = constant(0n), site } = operand;
    const width = sizeInMode(mode.bits, prefixes.has('operand-size'));
    this.overrideSegment(operand, -1);
    // %cs and %ds are the hints "not taken" and "taken". They stand last, after a size prefix.
    const segment = prefixes.get('segment');
    if (kind !== 'near' && (segment === 0x2e || segment === 0x3e)) body.bytes.push(prefixes.take('segment'));
    this.keepPrefix(kind === 'short' ? 'address-size' : 'operand-size');
    if (kind === 'branch') {
      const condition = form.opcode[0] === 0xeb ? undefined : form.opcode[0] & 0xf;
      body.jump = {
        condition,
        width,
        hop: mode.processor < 386 && width === 2,
        target,
        long: false,
        site,
      };
      return;
    }
    // GNU as holds a plain number to the width of the field, however near that address is.
    if (kind === 'short' && !target.symbol && (target.addend > 0xffn || target.addend < -0x7fn)) {
      throw new SourceError(
        `an 8-bit jump cannot take the number ${hex(target.addend)}; jump to a label`,
        site,
      );
    }
    body.bytes.push(...form.opcode);
    this.addFixup(target, kind === 'short' ? 1 : width, site, true);
  }

  private keepPrefix(group: PrefixGroup): void {
    const { prefixes, word } = this.instruction;
    if (prefixes.dropAllBut(group))
      this.warn(`a prefix has no meaning on ${quote(word.name)}, and is left out`, word);
  }

  /** The address is written segment first, and stored offset first. */
  private encodeFarJump(): void {
    const offset = this.operands[1];
    const size = sizeInMode(this.mode.bits, this.instruction.prefixes.has('operand-size'));
    const value =
      offset.kind === 'immediate' && !offset.value.symbol ? immediateValue(offset.value, this.context) : 0;
    if (size === 2 && (value < -0x8000 || value > 0xffff)) {
      throw new SourceError(
        `${hex(value)} is not a 16-bit offset; for 32 bits add the suffix l`,
        offset.site,
      );
    }
    this.keepPrefix('operand-size');
    this.body.bytes.push(...this.form.opcode);
    this.encodeImmediate(1, size);
    this.encodeImmediate(0, size);
  }

  private encodeOperands(): void {
    const { form, operands, body } = this;
    const inMemory = operands.filter(
      (operand, index): operand is Memory => operand.kind === 'memory' && form.operands[index] !== 'dx',
    );
    const addressSize = inMemory.length > 0 ? chooseAddressSize(inMemory, this.instruction, this.mode) : 2;
    const numberOf = (operand: Operand<Value>) => (operand.kind === 'register' ? operand.register.number : 0);
    const addressed = form.addressed < 0 ? undefined : operands[form.addressed];
    if (addressed && form.operands[form.addressed][0] === '*' && !addressed.indirect) {
      this.warn(`an indirect ${this.instruction.mnemonic.name} is written with *`, addressed.site);
    }
    if (!addressed) {
      for (const operand of inMemory)
        this.encodeImplicit(operand, form.operands[operands.indexOf(operand)], addressSize);
    } else if (!form.modrm) {
      body.bytes[body.bytes.length - 1] += numberOf(addressed);
    } else {
      const field = ('digit' in form.modrm ? form.modrm.digit : numberOf(operands[form.modrm.operand])) << 3;
      if (addressed.kind !== 'memory') return void body.bytes.push(0xc0 | field | numberOf(addressed));
      const { bytes, displacementSize, defaultSegment } = encodeAddress(addressed, addressSize);
      body.bytes.push(bytes[0] | field, ...bytes.slice(1));
      this.addDisplacement(addressed, displacementSize, addressSize);
      this.overrideSegment(addressed, defaultSegment);
    }
  }

  /** Memory that no ModRM byte names: a bare address, or the operand of a string instruction. */
  private encodeImplicit(operand: Memory, kind: string, addressSize: 2 | 4): void {
    if (kind === 'moffs') {
      this.addDisplacement(operand, addressSize, addressSize);
    } else {
      const name = this.instruction.mnemonic.name === 'xlat' ? 'bx' : kind;
      const expected = addressSize === 4 ? `e${name}` : name;
      if (operand.base?.name !== expected || operand.displacement) {
        this.warn(
          `${quote(textOf(operand.site))} is ignored: this instruction always uses (%${expected})`,
          operand.site,
        );
      }
    }
    if (kind !== 'di') return this.overrideSegment(operand, DS);
    if (operand.segment && operand.segment.number !== ES) {
      throw new SourceError('this operand of a string instruction is always in %es', operand.site);
    }
  }

  private overrideSegment({ segment, site }: Memory, defaultSegment: number): void {
    const { prefixes, mnemonic } = this.instruction;
    if (!segment) return;
    if (mnemonic.name === 'lea') this.warn('a segment has no effect on lea', site);
    const byte = SEGMENT_PREFIXES[segment.number];
    if (segment.number !== defaultSegment && prefixes.get('segment') !== byte)
      prefixes.add('segment', byte, site);
  }

  private addDisplacement(
    { displacement = constant(0n), site }: Memory,
    size: number,
    addressSize: number,
  ): void {
    if (displacement.symbol) this.addFixup(displacement, size, site, false);
    else this.addNumber(displacementValue(displacement, addressSize), size, site);
  }

  private encodeImmediate(index: number, operandSize: number): void {
    const operand = this.operands[index];
    const kind = this.form.operands[index];
    const size = kind === 'i' ? operandSize : IMMEDIATE_SIZES[kind];
    if (operand.kind !== 'immediate' || !size) return;
    if (!operand.value.symbol)
      return this.addNumber(immediateValue(operand.value, this.context), size, operand.site);
    const { name, suffix } = this.instruction.mnemonic;
    const cutShort = this.mode.wideStack && name === 'push' && !suffix;
    if (cutShort)
      this.warn('GNU as stores only 2 of the 4 bytes that this push reads; write pushl', operand.site);
    this.addFixup(operand.value, cutShort ? 2 : size, operand.site, false);
  }

  private addNumber(value: number, size: number, site: Site): void {
    const limit = 2 ** (size * 8);
    if (Math.abs(value) >= limit) {
      this.warn(
        `${hex(value)} does not fit in ${size * 8} bits, and is cut to ${hex((value >>> 0) % limit)}`,
        site,
      );
    }
    for (let index = 0; index < size; index++) this.body.bytes.push((value >> (index * 8)) & 0xff);
  }

  private addFixup(value: Value, size: number, site: Site, relative: boolean): void {
    this.body.fixups.push({ offset: this.body.bytes.length, size, value, relative, site });
    this.addNumber(0, size, site);
  }
}

export function encodeInstruction(instruction: Instruction, mode: Mode, warn: Warn): Encoding {
  const context = immediateContext(instruction, mode);
  return new Encoder(instruction, chooseForm(instruction, mode, context), mode, context, warn).encode();
}
