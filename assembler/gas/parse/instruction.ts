import { quote, SourceError, unsupported } from '../../diagnostics';
import { findMnemonic } from '../../encode/forms';
import type { Instruction } from '../../encode/instruction';
import { PREFIXES, PrefixSet } from '../../encode/prefixes';
import type { Cursor, Word } from '../../parse/cursor';
import type { Value } from '../../symbols/values';
import { type OperandContext, parseOperands } from './operands';

const X87_ARITHMETIC =
  /^f(i?(ld|st|add|sub|mul|div|com)|b(ld|stp)|ucom|cmov|xch|abs|chs|sqrt|sin|cos|pa?tan|prem|scale|rndint|tst|xam|xtract|yl2x|2xm1)/;
const AFTER_PENTIUM_PRO =
  /^([lms]fence|clflush|rdtscp|rdrand|rdseed|x[gs]etbv|xsave|xrstor|monitor|mwait|popcnt|[lt]zcnt|crc32|movbe|prefetch|vm[a-z]+$|sys(call|ret))/;
const VECTOR = /^(f?emms|(ld|st)mxcsr|vzero)|%[xyz]?mm\d/i;
const BRANCH_HINT = /,p([tn])\b/y;

function unknownInstruction(word: Word, cursor: Cursor): SourceError {
  const name = word.name.toLowerCase();
  if (VECTOR.test(cursor.text.slice(word.index))) return unsupported('vector code (MMX, SSE, AVX)', word);
  if (X87_ARITHMETIC.test(name)) return unsupported('x87 arithmetic', word);
  if (AFTER_PENTIUM_PRO.test(name))
    return unsupported(`${quote(name)}, which is newer than the Pentium Pro,`, word);
  const dword = /d$/.test(name) && findMnemonic(name.slice(0, -1))?.suffix === '';
  const hint = dword
    ? `; in AT&T syntax it is '${name.slice(0, -1)}l'`
    : cursor.atEnd
      ? '; a label needs a colon'
      : '';
  return new SourceError(`there is no instruction or macro ${quote(word.name)}${hint}`, word);
}

/**
 * Reads an instruction in AT&T syntax, from its first word on. Prefixes with nothing after them are an
 * instruction of their own, and give just their bytes.
 */
export function parseInstruction(
  first: Word,
  cursor: Cursor,
  bits: 16 | 32,
  context: OperandContext<Value>,
): Instruction | number[] {
  const prefixes = new PrefixSet();
  let word = first;
  let name = word.name.toLowerCase();
  for (let prefix = PREFIXES.get(name); prefix; prefix = PREFIXES.get(name)) {
    if (cursor.atEnd && !prefixes.has('repeat') && !prefixes.has('lock'))
      return [...prefixes.bytes(), prefix.byte];
    if (prefix.bits === bits)
      throw new SourceError(`${quote(word.name)} is redundant in ${bits}-bit code`, word);
    prefixes.add(prefix.group, prefix.byte, word);
    cursor.accept('/');
    const next = cursor.word();
    if (!next) throw cursor.expected('an instruction after the prefix');
    word = next;
    name = word.name.toLowerCase();
  }
  const mnemonic = findMnemonic(name);
  if (!mnemonic) throw unknownInstruction(word, cursor);
  const hint = /^(j|loop)/.test(name) ? cursor.match(BRANCH_HINT) : undefined;
  if (hint) prefixes.add('segment', hint[1] === 't' ? 0x3e : 0x2e, word);
  if (!cursor.atEnd && !hint && cursor.index === word.index + word.length) throw cursor.expected('a space');
  const equals = cursor.text.indexOf('=', cursor.index);
  if (equals >= 0) {
    throw new SourceError(
      "'=' cannot be part of an operand; work the value out with .set",
      cursor.wordAt(equals, equals + 1),
    );
  }
  const operands = parseOperands(cursor, context);
  return { word, mnemonic, prefixes, operands, site: cursor.siteFrom(word.index) };
}
