import { describe, expect, it } from 'vitest';
import { completionsAt } from '../../../extension/language/completion';
import { outline } from '../../../extension/language/outline';
import { planRename } from '../../../extension/language/rename';
import { includedFile, occurrences, symbolAt } from '../../../extension/language/symbols';
import { programOf } from './program';

const place = ({ file, line, column }) => `${file.slice('/src/'.length)}:${line}:${column}`;

function placesOf(source, others) {
  const { program, cursor } = programOf(source, others);
  return occurrences(program, symbolAt(program, cursor)).map(place).sort();
}

function rename(source, newName) {
  const { program, cursor, reassemble } = programOf(source);
  return planRename(program, symbolAt(program, cursor), newName, reassemble).spans.map(place);
}

describe('references', () => {
  it('cross includes of both kinds', () => {
    const others = { 'a.h': '#define ^N 1\n', 'b.inc': 'nop\n' };
    expect(placesOf('#include "a.h"\n.include "b.inc"\n.byte N\n', others)).toEqual([
      'a.h:1:9',
      'boot.S:3:7',
    ]);
    expect(placesOf('.include "b.inc"\njmp ^far\n', { 'b.inc': 'far: nop\n' })).toEqual([
      'b.inc:1:1',
      'boot.S:2:5',
    ]);
  });

  it('reach inactive branches and uncalled macros, but not comments, strings or mnemonics', () => {
    const source =
      '^loop: loop loop # loop\n#if 0\njmp loop\n#endif\n.macro M\ncall loop\n.endm\n.ascii "loop"\n';
    expect(placesOf(source)).toEqual(['boot.S:1:1', 'boot.S:1:12', 'boot.S:3:5', 'boot.S:6:6']);
  });

  it('tell numeric labels apart', () => {
    expect(placesOf('1: jmp 1b\njmp ^1f\n1: jmp 1b\n')).toEqual(['boot.S:2:5', 'boot.S:3:1', 'boot.S:3:8']);
  });

  it('find a macro whatever its case', () => {
    expect(placesOf('.macro say c\n.endm\n^SAY 1\n')).toEqual(['boot.S:1:8', 'boot.S:3:1']);
  });

  it('lead from an include to its file', () => {
    const { program, cursor } = programOf('#include "^sub/a.h"\n', { 'sub/a.h': '' });
    expect(includedFile(program, cursor)).toBe('/src/sub/a.h');
  });
});

describe('rename', () => {
  it('leaves longer names alone', () => {
    expect(rename('^main: jmp main.1\nmain.1: jmp main\n', 'go')).toEqual(['boot.S:1:1', 'boot.S:2:13']);
  });

  it.each([
    ['^a: nop\nb: nop\n', 'b', 'already defined'],
    ['^a: nop\n', '2fast', 'not a valid name'],
    ['^1: jmp 1b\n', 'a', 'numeric label'],
    ['#define GO(n) jmp at##n\n^at1: GO(1)\n', 'there', 'would change the program'],
    ['.macro AT n\nat\\n: nop\n.endm\nAT 1\njmp ^at1\n', 'there', 'pieced together'],
    ['#define ^N 1\nmov $N,%ax\n', 'ax', 'would change the program'],
  ])('of %j to %s is refused', (source, newName, reason) => {
    expect(() => rename(source, newName)).toThrow(reason);
  });
});

it('outlines labels with their parts, data and constants', () => {
  const { program } = programOf(
    '.set N,1\nmain: nop\nmain.1: nop\n1: nop\n\n# text\ntext:\n.ascii "a"\n.org 510\n',
  );
  const brief = ({ symbol, kind, lastLine, children }) => [
    symbol.name,
    kind,
    lastLine,
    ...children.map(brief),
  ];
  expect(outline(program.assembly, '/src/boot.S').map(brief)).toEqual([
    ['N', 'constant', 1],
    ['main', 'code', 4, ['main.1', 'code', 4]],
    ['text', 'data', 8],
  ]);
});

describe('completion', () => {
  function complete(line) {
    const { program, cursor } = programOf(`#include "a.h"\n.macro SAY\n.endm\nmain.1: nop\n${line}\n`, {
      'a.h': '#define PORT 1\n',
    });
    const { start, items } = completionsAt(program, cursor);
    return { start, labels: items.map(({ label }) => label) };
  }

  it.each([
    ['  mo^', 2, ['mov', 'movw', 'movsb', 'SAY'], ['main.1', '%ax']],
    ['a: rep mo^', 7, ['movsb'], ['main.1']],
    ['nop; .o^', 5, ['.org'], ['mov']],
    ['mov %e^', 4, ['%eax', '%es'], ['PORT']],
    ['jmp main.^', 4, ['main.1'], ['mov', '.org', 'SAY']],
    ['in $P^', 4, ['PORT'], ['mov']],
  ])('after %j', (line, start, offered, withheld) => {
    const found = complete(line);
    expect(found.start).toBe(start);
    expect(found.labels).toEqual(expect.arrayContaining(offered));
    expect(found.labels.filter((label) => withheld.includes(label))).toEqual([]);
  });

  it.each(['nop # so.^', 'nop # ^', '.ascii "50%^', '/* a\n * b.^\n*/', 'mov $0x1^'])(
    'is silent after %j',
    (line) => {
      expect(complete(line).labels).toEqual([]);
    },
  );
});
