import { basename } from 'node:path';
import { expect, it } from 'vitest';
import { chainOf, lineAt } from '../../../adapter/program/debug-info';
import { compileProgram } from '../../support/compiled';
import { runTool } from '../../support/gnu';
import { describeWith } from '../../support/oracles';
import { debugInfoOf, SAMPLE } from './sample';

const BUILDS = ['gcc', 'clang'].flatMap((compiler) =>
  [
    [16, '-gdwarf-2 -Os'],
    [32, '-gdwarf-3 -O0'],
    [32, '-gdwarf-4 -O2'],
    [64, '-gdwarf-5 -O0'],
    [64, '-gdwarf-5 -O1'],
  ].map((build) => [compiler, ...build]),
);

/** For each address that the line table names, the places of its rows. */
function rowsByAddress({ folder, elf }) {
  const table = runTool(folder, 'readelf', ['-W', '--debug-dump=decodedline', elf]).stdout;
  const rows = new Map();
  for (const [, file, line, address] of table.matchAll(/^(\S+) +([1-9]\d*) +(0x\w+)/gm))
    rows.set(Number(address), [...(rows.get(Number(address)) ?? []), `${basename(file)}:${line}`]);
  return rows;
}

describeWith(['gnu', 'clang'], 'the lines of compiled code', () => {
  it.each(BUILDS)('are those that readelf lists for %s -m%i %s', (compiler, bits, flags) => {
    const program = compileProgram(SAMPLE, { compiler, bits, flags: flags.split(' ') });
    const { info, layout } = debugInfoOf(program.elf);
    const rows = [...rowsByAddress(program)].filter(([address]) => layout.isCodeAt(address));
    expect(rows.length).toBeGreaterThan(30);
    const differing = rows.filter(([address, places]) => {
      const shown = chainOf(lineAt(info, layout.offsetOf(address))).map(
        ({ file, line }) => `${basename(file)}:${line}`,
      );
      // Several rows may share an address. Without optimisation, the last is the instruction's own.
      return flags.includes('-O0')
        ? shown.at(-1) !== places.at(-1)
        : !shown.some((each) => places.includes(each));
    });
    expect(differing).toEqual([]);
  });
});
