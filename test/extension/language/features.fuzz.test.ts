import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, it } from 'vitest';
import { completionsAt } from '../../../extension/language/completion';
import { evaluatableAt } from '../../../extension/language/evaluatable';
import { hoverAt } from '../../../extension/language/hover';
import { describeBytes, entriesByLine } from '../../../extension/language/line-bytes';
import { outline } from '../../../extension/language/outline';
import { describeStatus } from '../../../extension/language/status';
import { occurrences, ownName, symbolAt, textAt } from '../../../extension/language/symbols';
import { programOf } from './program';

const COMMON = [...'%$(),:;#"\'\\.=\n\r é', 'rep '];
const EXAMPLES = [
  ['hello/hello.S', ['/*', '*/', '1f', '.macro m\n', '#if 0\n', '#define ', '\n.intel_syntax noprefix\n']],
  [
    'snake/snake.asm',
    [...'[]`', '%%', '%$', '%1', '..@', '%macro m 0\n', '%endmacro\n', '%if 0\n', 'times '],
  ],
];

it.each(EXAMPLES)('answers anywhere in a half-typed %s, with ranges that lie on the line', (name, pieces) => {
  const source = readFileSync(`examples/${name}`, 'utf8');
  const typing = fc.array(fc.constantFrom(...COMMON, ...pieces), { maxLength: 5 });
  const property = fc.property(fc.nat(source.length), typing, fc.nat(12), (at, typed, deleted) => {
    const { program, cursor } = programOf(
      `${source.slice(0, at)}${typed.join('')}^${source.slice(at + deleted)}`,
      {},
      basename(name),
    );
    const { assembly } = program;
    const text = program.textOf(cursor.file);
    for (const range of [hoverAt(program, cursor)?.word, evaluatableAt(program, cursor)].filter(Boolean)) {
      expect(range.start).toBeLessThanOrEqual(cursor.position);
      expect(range.end).toBeLessThanOrEqual(text.line(cursor.line).length);
    }
    expect(completionsAt(program, cursor).start).toBeLessThanOrEqual(cursor.position);
    const symbol = symbolAt(program, cursor);
    for (const span of symbol && !symbol.numeric ? occurrences(program, symbol) : []) {
      const written = textAt(program, span).toLowerCase();
      if (assembly.syntax === 'gas') expect(written).toBe(symbol.name.toLowerCase());
      else expect(written).toContain(ownName(program, symbol).toLowerCase());
    }
    for (const item of outline(assembly, cursor.file))
      expect(item.lastLine).toBeGreaterThanOrEqual(item.definition.line);
    for (const entries of entriesByLine(assembly, cursor.file).values()) {
      expect(describeBytes(assembly, entries)).toMatch(/^[\da-f]{4,}: /);
    }
    expect(describeStatus(assembly).isProblem).toBe(!assembly.ok);
  });
  fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: 200 * Number(process.env.FUZZ_SCALE ?? 1),
  });
});
