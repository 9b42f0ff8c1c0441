import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadableSegments, readElf, readSymbols } from '../../../adapter/program/elf';
import { compileProgram, debugCompiled } from '../../support/compiled';
import { runTool } from '../../support/gnu';
import { describeWith } from '../../support/oracles';

const FILES = { 'main.c': 'int seed = 7, zero;\nint main(void) { return zero = seed * 6; }\n' };
const signed = (digits) => Number(BigInt.asIntN(64, BigInt(`0x${digits.replace('0x', '')}`)));

describeWith(['gnu'], 'an ELF file', () => {
  it.each([
    [32, { address: 0xc0100000 }],
    [64, { address: '0xffffffff80100000', flags: ['-g', '-mcmodel=kernel'] }],
  ])('of %i bits has the tables that readelf shows', (bits, options) => {
    const { folder, elf } = compileProgram(FILES, { bits, ...options });
    const file = readElf(readFileSync(elf));
    const rows = (flag, pattern) => [
      ...runTool(folder, 'readelf', ['-W', flag, elf]).stdout.matchAll(pattern),
    ];

    expect(file.entry).toBe(signed(rows('-h', /Entry point address: +(\w+)/g)[0][1]));
    expect(
      loadableSegments(file).map((each) => [
        each.offset,
        each.virtualAddress,
        each.fileSize,
        each.memorySize,
      ]),
    ).toEqual(rows('-l', /LOAD +(\w+) (\w+) \w+ (\w+) (\w+)/g).map((row) => row.slice(1).map(signed)));
    expect(file.sections.slice(1).map(({ name, address, size }) => [name, address, size])).toEqual(
      rows('-S', /\] (\.\S+) +\w+ +(\w+) \w+ (\w+)/g).map((row) => [row[1], signed(row[2]), signed(row[3])]),
    );
    const globals = readSymbols(file).filter(({ isGlobal }) => isGlobal);
    expect(globals.map(({ value, size, name }) => [value, size, name])).toEqual(
      rows('-s', /: (\w+) +(\d+) \w+ +GLOBAL .* (\w+)/g).map((row) => [
        signed(row[1]),
        Number(row[2]),
        row[3],
      ]),
    );
  });

  it('says what is wrong with it, or loses only its sections', () => {
    const bytes = readFileSync(compileProgram(FILES).elf);
    expect(() => readElf(bytes.subarray(1))).toThrow('is not an ELF file');
    expect(() => readElf(bytes.subarray(0, 40))).toThrow('is damaged: it ends within its header');
    expect(() => readElf(bytes.subarray(0, 60))).toThrow('it ends before its program headers do');
    expect(() => loadableSegments(readElf(bytes.subarray(0, 0x1004)))).toThrow('before its code and data do');
    expect(readElf(bytes.subarray(0, -1))).toMatchObject({ damage: ['its table of sections is cut off'] });
    bytes[18] = 40;
    expect(() => readElf(bytes)).toThrow('is for another processor than x86');
  });

  it.each([16, 32])('of %i-bit code runs behind the loader of the tests', async (bits) => {
    const run = await debugCompiled(FILES, { bits });
    await run.continue();
    expect(run.value('%eax')).toBe(42);
  });
});
