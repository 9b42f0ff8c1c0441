import { SourceError } from '../../diagnostics';
import { needsRexW } from '../../encode/encoder';
import { addressSizeInMode, type Bits, sizeInMode } from '../../encode/instruction';
import { notInMode } from '../../encode/mismatch';
import { ADDRESS_SIZE, OPERAND_SIZE, PREFIX_ORDER, REX_W, WAIT } from '../../encode/prefixes';
import type { Match } from './match';
import type { Instruction, InstructionContext } from './types';

/** The operand size that takes a prefix or none, as against REX.W; 0 if the form says nothing. */
function prefixedSize(match: Match | undefined): number {
  if (!match || match.form.traits.has('unsized') || match.form.traits.has('counted')) return 0;
  return match.size === 2 || match.size === 4 ? match.size : 0;
}

function hasOperandSizePrefix({ parsed }: Instruction, match: Match | undefined, bits: Bits): boolean {
  const written = parsed.prefixes['operand-size'];
  if (written && !written.bits) return true;
  const size = written?.bits ? written.bits / 8 : prefixedSize(match);
  return size === sizeInMode(bits, true);
}

function hasAddressSizePrefix(
  { parsed, addressSize }: Instruction,
  match: Match | undefined,
  bits: Bits,
): boolean {
  const counter = match?.form.traits.has('counted') ? match.size : 0;
  if (counter && parsed.prefixes['address-size'] && counter !== addressSize)
    throw new SourceError(
      `this instruction counts in ${counter * 8} bits, whatever the prefix says`,
      parsed.site,
    );
  return (counter || addressSize) !== addressSizeInMode(bits, false);
}

/** The prefixes but REX, as they are written and as the form needs them. */
export function prefixBytes(instruction: Instruction, match: Match | undefined, bits: Bits): number[] {
  const bytes: number[] = [];
  const { prefixes } = instruction.parsed;
  for (const group of PREFIX_ORDER.nasm) {
    if (group === 'operand-size') {
      if (hasOperandSizePrefix(instruction, match, bits)) bytes.push(OPERAND_SIZE);
    } else if (group === 'address-size') {
      if (hasAddressSizePrefix(instruction, match, bits)) bytes.push(ADDRESS_SIZE);
    } else if (prefixes[group]) bytes.push(prefixes[group].byte);
    else if (group === 'wait' && match?.form.traits.has('wait')) bytes.push(WAIT);
  }
  return bytes;
}

/** What `o64` adds. */
export function writtenRex({ parsed }: Instruction, { form, size }: Match, bits: Bits): number {
  if (parsed.prefixes['operand-size']?.bits !== 64) return 0;
  if (bits !== 64) throw notInMode('o64', bits, 'bits 64', parsed.site);
  const special = form.slots.some(
    ({ registers, kind, target }) => target || (registers && registers !== 'general') || kind === 'r64',
  );
  if (special || (size === 8 && !needsRexW(form, size)))
    throw new SourceError('o64 has no meaning on this instruction', parsed.site);
  return size === 8 ? 0 : REX_W;
}

const IGNORED_IN_64_BITS = [0x26, 0x2e, 0x36, 0x3e];

/** On these, F2 is the `bnd` prefix. */
const NEAR_BRANCH = /^(call|ret[n]?[wdq]?|j(?!.?cxz).*)$/;

export function checkPrefixes(
  { parsed, operands }: Instruction,
  match: Match,
  context: InstructionContext,
): void {
  const { prefixes, site, repeated } = parsed;
  const isFar = match.form.slots.some(({ kind }) => kind === '*far' || kind === 'selector');
  const isShortJmp =
    match.form.opcode[0] === 0xeb ||
    (match.form.slots[0]?.target === 'branch' && !operands[0].written.distance);
  if (prefixes.repeat?.byte === 0xf2 && NEAR_BRANCH.test(parsed.operation) && !isFar && !isShortJmp)
    throw new SourceError('repne cannot go with a jump, a call or a return', site);
  if (repeated) context.warn('other', 'this prefix is written twice, and stored once', repeated);
  if (prefixes.lock && !(match.form.traits.has('lock') && operands.some(({ kind }) => kind === 'memory')))
    context.warn('prefix-lock', 'lock goes only with an instruction that reads and then writes memory', site);
  if (prefixes.segment && context.bits === 64 && IGNORED_IN_64_BITS.includes(prefixes.segment.byte))
    context.warn(
      'prefix-seg',
      'in 64-bit code only fs and gs have a base, so this segment has no effect',
      site,
    );
  const written = prefixes['operand-size'];
  const size = written ? prefixedSize(match) : 0;
  if (size && written?.bits !== size * 8)
    context.warn('prefix-opsize', `the prefix contradicts this instruction's ${size * 8}-bit operands`, site);
}
