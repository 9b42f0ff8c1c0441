import { quote, SourceError, textOf } from '../../diagnostics';
import type { Bits } from '../../encode/instruction';
import { notInMode } from '../../encode/mismatch';
import { mnemonicsOf } from '../../encode/mnemonics';
import { GNU_PREFIXES, type Prefix } from '../../encode/prefixes';
import type { Cursor, Word } from '../../parse/cursor';
import type { GasUnit } from '../unit';
import { parseAttOperand } from './att-operands';
import { readIntelOperands } from './intel-instruction';
import { PrefixSet } from './prefix-set';
import { findRegister, refuseBareRegisters } from './registers';
import type { GasOperand, Instruction } from './types';
import { unknownInstruction } from './unknown';

const BRANCH_HINT = /,p([tn])\b/y;

function checkPrefix({ group, bits: size }: Prefix, word: Word, bits: Bits, alone: boolean): void {
  const missing =
    bits === 64
      ? size === (group === 'address-size' ? 16 : 32) || /^[es]s$/i.test(word.name)
      : group === 'rex';
  if (missing) throw notInMode(quote(word.name), bits, '.code64', word);
  if (size === bits && !alone)
    throw new SourceError(`${quote(word.name)} is redundant in ${bits}-bit code`, word);
}

/** `jmp 0:main` is Intel's way to write a far address. */
function farAddressWithColon({ site }: GasOperand, cursor: Cursor): SourceError {
  cursor.rest();
  const whole = cursor.siteFrom(site.index);
  const text = textOf(whole)
    .split(':')
    .map((part) => `$${part.trim().replace(/^\$/, '')}`)
    .join(', ');
  return new SourceError(`in AT&T syntax a far address is written ${quote(text)}`, whole, undefined, [
    { site: whole, text },
  ]);
}

function readAttOperands(name: string, cursor: Cursor, { binder }: GasUnit): GasOperand[] {
  const operands: GasOperand[] = [];
  if (cursor.atEnd) return operands;
  do operands.push(parseAttOperand(cursor, binder));
  while (cursor.accept(','));
  if (
    cursor.peek() === ':' &&
    operands.length === 1 &&
    /^l?(jmp|call)/.test(name) &&
    !findRegister(textOf(operands[0].site))
  )
    throw farAddressWithColon(operands[0], cursor);
  if (!cursor.atEnd) refuseBareRegisters(operands.at(-1)!.site.index, cursor);
  cursor.expectEnd();
  return operands;
}

/**
 * Reads an instruction from its first word on. Prefixes with nothing after them are an instruction of their
 * own, and give just their bytes.
 */
export function parseInstruction(first: Word, cursor: Cursor, unit: GasUnit): Instruction | number[] {
  const { intel } = unit.dialect;
  const prefixes = new PrefixSet();
  let word = first;
  let name = word.name.toLowerCase();
  for (let prefix = GNU_PREFIXES.get(name); prefix; prefix = GNU_PREFIXES.get(name)) {
    const alone = cursor.atEnd && !prefixes.has('repeat') && !prefixes.has('lock');
    checkPrefix(prefix, word, unit.mode.bits, alone);
    if (alone)
      return [...prefixes.bytes(), ...(prefixes.has('rex') ? [prefixes.take('rex')] : []), prefix.byte];
    prefixes.add(prefix.group, prefix.byte, word);
    cursor.accept('/');
    const next = cursor.word();
    if (!next) throw cursor.expected('an instruction after the prefix');
    word = next;
    name = word.name.toLowerCase();
  }
  const mnemonic = mnemonicsOf(intel ? 'intel' : 'att').find(name);
  if (!mnemonic) throw unknownInstruction(word, cursor, unit);
  const hint =
    !intel && cursor.peek() === ',' && /^(j|loop)/.test(name) ? cursor.match(BRANCH_HINT) : undefined;
  if (hint) prefixes.add('segment', hint[1] === 't' ? 0x3e : 0x2e, word);
  if (!cursor.atEnd && !hint && cursor.index === word.index + word.length) throw cursor.expected('a space');
  const equals = cursor.text.indexOf('=', cursor.index);
  if (equals >= 0) {
    throw new SourceError(
      "'=' cannot be part of an operand; work the value out with .set",
      cursor.wordAt(equals, equals + 1),
    );
  }
  if (intel) return readIntelOperands({ word, mnemonic, prefixes }, cursor, unit);
  const operands = readAttOperands(name, cursor, unit);
  return { word, mnemonic, prefixes, operands, intel, site: cursor.siteFrom(word.index) };
}
