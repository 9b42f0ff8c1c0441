import { appended } from '../arrays';
import { type Site, SourceError, textOf } from '../diagnostics';
import type { Address } from './addressing';
import type { Form } from './forms';
import type { Bits } from './instruction';
import type { Operand } from './operands';
import { LOCK, REX, REX_R, REX_W } from './prefixes';
import type { Slot } from './slots';

/** What a syntax has settled about an instruction. From here on the bytes are the processor's business. */
export interface Choice<V> {
  form: Form;
  operands: readonly Operand<V>[];
  /** Of the operation, in bytes. */
  size: number;
  /** In their order, without REX and the prefix that is part of the opcode. */
  prefixes: number[];
  /** A REX prefix that was asked for; else 0. What the registers need is added to it. */
  rex: number;
  /** For an operand in memory that the ModRM byte names. */
  address: Address | undefined;
  addressSize: number;
}

/** Room for an operand's value. The syntax fills it in, since the tools differ in what they let fit. */
export interface Field {
  offset: number;
  size: number;
  /** The number of the operand. */
  operand: number;
  /** It counts from the end of the instruction. */
  relative: boolean;
  /** The processor extends it by its sign to more bits. */
  signed: boolean;
}

/** Whether the size takes REX.W. */
export const needsRexW = ({ traits }: Form, size: number): boolean =>
  size === 8 &&
  !traits.has('d64') &&
  !traits.has('narrow') &&
  !traits.has('unsized') &&
  !traits.has('counted');

function rexFor({ form, operands, size, address, rex: asked }: Choice<unknown>, site: Site): number {
  const { modrm, addressed } = form;
  let rex = (address?.rex ?? 0) | (needsRexW(form, size) ? REX_W : 0);
  let highByte: Site | undefined;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (operand.kind !== 'register') continue;
    const { register } = operand;
    if (register.rex === 'barred') highByte = operand.site;
    else if (register.rex === 'needed') rex |= REX;
    if (register.number < 8) continue;
    if (index === addressed) rex |= 1;
    if (modrm && 'operand' in modrm && modrm.operand === index) rex |= REX_R;
  }
  if (rex & asked & ~REX) throw new SourceError('the operands set this bit of the REX prefix already', site);
  rex |= asked;
  if (rex !== 0 && highByte) {
    const reason = 'a 64-bit size or one of the registers that 64-bit code adds';
    throw new SourceError(`${textOf(highByte)} cannot be used together with ${reason}`, site);
  }
  return rex === 0 ? 0 : rex | REX;
}

const numberOf = (operand: Operand<unknown>): number =>
  operand.kind === 'register' ? operand.register.number & 7 : 0;

/** In bytes; 0 if the slot stores no value after the address. */
function valueSize({ immediate, target, kind }: Slot, { size, addressSize }: Choice<unknown>): number {
  switch (immediate ?? target ?? kind) {
    case 's8':
    case 'i8':
    case 'short':
    case 'branch':
      return 1;
    case 'i16':
      return 2;
    case 'i':
    case 's32':
    case 'u32':
    case 'near':
      return Math.min(size, 4);
    case 'i64':
      return 8;
    case 'moffs':
      return addressSize;
    default:
      return 0;
  }
}

interface Encoded {
  bytes: number[];
  fields: Field[];
}

function addField(encoded: Encoded, operand: number, size: number, relative: boolean, signed: boolean): void {
  const { bytes } = encoded;
  encoded.fields = appended(encoded.fields, { offset: bytes.length, size, operand, relative, signed });
  for (let count = 0; count < size; count++) bytes.push(0);
}

/** The bytes of an instruction in any syntax, with zeros in its fields. `site` is the whole instruction. */
export function encode<V>(choice: Choice<V>, bits: Bits, site: Site): Encoded {
  const { form, operands, size, address, prefixes: bytes } = choice;
  const { slots, modrm, addressed } = form;
  const encoded: Encoded = { bytes, fields: [] };

  const rex = rexFor(choice, site);
  if (form.prefix !== undefined) bytes.push(form.prefix);
  // Outside 64-bit code only CR8 and those above it come here, and a lock prefix stands in for REX.R.
  if (rex !== 0 && bits !== 64 && bytes.includes(LOCK))
    throw new SourceError('this control register takes the lock prefix for itself', site);
  if (rex !== 0) bytes.push(bits === 64 ? rex : LOCK);
  for (const byte of form.opcode) bytes.push(byte);
  if (form.widthBit && size > 1) bytes[bytes.length - 1] |= 1;

  if (modrm) {
    const field = ('digit' in modrm ? modrm.digit : numberOf(operands[modrm.operand])) << 3;
    bytes.push(field | (address?.modrm ?? 0xc0 | numberOf(operands[addressed])));
    if (address?.sib !== undefined) bytes.push(address.sib);
    if (address?.displacementSize) {
      const { displacementSize, relative } = address;
      addField(encoded, addressed, displacementSize, relative, displacementSize < choice.addressSize);
    }
  } else if (addressed >= 0) {
    bytes[bytes.length - 1] += numberOf(operands[addressed]);
  }

  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    const stored = slot.encoded ? 0 : valueSize(slot, choice);
    if (stored === 0) continue;
    const extended =
      slot.kind === 's8' || (stored === 4 && size === 8 && (slot.kind === 'i' || slot.kind === 's32'));
    addField(encoded, index, stored, slot.target !== undefined, extended);
  }
  if (slots[0]?.immediate === 'selector') addField(encoded, 0, 2, false, false);
  if (form.ending !== undefined) bytes.push(form.ending);
  return encoded;
}

export function storeNumber(
  bytes: number[],
  { offset, size }: Pick<Field, 'offset' | 'size'>,
  value: bigint,
): void {
  const low = Number(BigInt.asIntN(32, value));
  const high = size > 4 ? Number(BigInt.asIntN(32, value >> 32n)) : 0;
  for (let index = 0; index < size; index++)
    bytes[offset + index] = ((index < 4 ? low : high) >> ((index & 3) * 8)) & 0xff;
}
