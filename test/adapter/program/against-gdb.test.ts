import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { bareType, storageSize } from '../../../adapter/program/data-types';
import { lineAt, linkAddress } from '../../../adapter/program/debug-info';
import { readElf } from '../../../adapter/program/elf';
import { compileProgram } from '../../support/compiled';
import { runTool } from '../../support/gnu';
import { describeWith } from '../../support/oracles';
import { debugInfoOf, SAMPLE } from './sample';

/** Every version of DWARF with both compilers, spread over both widths and the levels of optimisation. */
const BUILDS = [
  ['gcc', 32, '-gdwarf-2 -O0'],
  ['gcc', 64, '-gdwarf-3 -O1'],
  ['gcc', 32, '-gdwarf-4 -Os -fdebug-types-section'],
  ['gcc', 32, '-gdwarf-5 -O2 -gz'],
  ['gcc', 64, '-gdwarf-5 -O0 -fasynchronous-unwind-tables'],
  ['gcc', 64, '-gdwarf-5 -gdwarf64 -O2 -ffunction-sections'],
  ['clang', 64, '-gdwarf-2 -O0'],
  ['clang', 64, '-gdwarf-3 -O1'],
  ['clang', 64, '-gdwarf-4 -O2'],
  ['clang', 32, '-gdwarf-5 -O0'],
  ['clang', 32, '-gdwarf-5 -Os -ffunction-sections -fno-omit-frame-pointer'],
];

const SCRIPT = fileURLToPath(new URL('gdb-report.py', import.meta.url));
const FUNCTIONS = ['sum', 'widen', 'scale'];
const TYPES = ['struct shape', 'struct hidden', 'point_t', 'enum colour'];
/** In the order of DWARF's numbers. */
const REGISTERS = {
  32: 'eax ecx edx ebx esp ebp esi edi'.split(' '),
  64: 'rax rdx rcx rbx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15'.split(' '),
};
const START = { 'start.S': '.globl start\nstart: call main\nlast: hlt\n' };

function askGdb({ folder, elf, path, bits }, flags) {
  const listing = runTool(folder, 'objdump', ['-d', '--no-show-raw-insn', elf]).stdout;
  const [code, rest] = listing.split(/^\w+ <start>:/m);
  const addressesIn = (text) =>
    [...text.matchAll(/^ *([0-9a-f]+):\t(?!.*(?:nop|xchg +%ax|lea +0x0\(%esi))/gm)].map((row) =>
      parseInt(row[1], 16),
    );
  const { sections } = readElf(readFileSync(elf));
  const [data, bss] = ['.data', '.bss'].map((wanted) => sections.find(({ name }) => name === wanted));
  const [, last, ...later] = addressesIn(rest);
  const request = {
    addresses: [...addressesIn(code), ...later],
    last,
    data: [data.address, bss.address + bss.size - data.address],
    functions: FUNCTIONS,
    types: TYPES,
    registers: REGISTERS[bits],
    addressSize: bits / 8,
  };
  writeFileSync(path('request.json'), JSON.stringify(request));
  const { stderr } = runTool(folder, 'gdb', ['-batch', '-nx', '-x', SCRIPT, elf]);
  expect(stderr, flags).not.toContain('Traceback');
  const epilogues = [...listing.matchAll(/(?:^.*\tpop .*\n)*.*\tret/gm)].flatMap(([text]) =>
    addressesIn(text),
  );
  return {
    addresses: request.addresses,
    epilogues,
    ...JSON.parse(readFileSync(path('report.json'), 'utf8')),
  };
}

/** The sample's functions each start on a line that ends with a brace. */
function functionWith(shown) {
  const [file, line] = shown.split(':');
  const before = SAMPLE[file].split('\n').slice(0, Number(line));
  return /(\w+)\([^()]*\) \{$/.exec(before.findLast((text) => /^\S.*\) \{$/.test(text)))[1];
}

function compareLines({ info, compiled, layout }, { addresses, places }) {
  const differing = addresses.filter((address, index) => {
    const offset = layout.offsetOf(address);
    const { location, expandedFrom } = lineAt(info, offset);
    const { line, functions, callLines } = places[index];
    expect(
      compiled
        .scopesAt(offset)
        .map(({ name }) => name)
        .reverse(),
    ).toEqual(functions);
    expect(expandedFrom.map((call) => [call.macro, call.location.line])).toEqual(
      callLines.map((each, level) => [functions[level], each]),
    );
    if (line === `${basename(location.file)}:${location.line}`) return false;
    // GDB's line is kept unless it lies in another function than the instruction does.
    expect(functionWith(line), `at ${address.toString(16)}`).not.toBe(functions[0]);
    return true;
  });
  expect(addresses.length).toBeGreaterThan(50);
  expect(differing.length).toBeLessThan(addresses.length / 8);
}

function layoutOf(given) {
  const type = bareType(given);
  if (type.members) {
    const members = type.members.map(({ name, offset, bits, type: inner }) => [
      name ?? null,
      offset * 8 + (bits?.first ?? 0),
      bits?.count ?? 0,
      layoutOf(inner),
    ]);
    return [type.size, members];
  }
  if (type.kind === 'array') return [type.count, layoutOf(type.element)];
  if (type.kind === 'enum')
    return [type.size, Object.fromEntries(type.enumerators.map(({ name, value }) => [name, Number(value)]))];
  return [type.size, type.kind === 'pointer' ? 'pointer' : type.encoding.replace('-char', '')];
}

function frameOf({ registers, memory }) {
  const blocks = memory.map(([start, digits]) => ({ start, bytes: Buffer.from(digits, 'hex') }));
  return {
    register: (number) => (number < registers.length ? BigInt(registers[number]) : undefined),
    registerAtEntry: () => undefined,
    read(address, length) {
      const block = blocks.find(
        ({ start, bytes }) => address >= start && address + length <= start + bytes.length,
      );
      return block?.bytes.subarray(address - block.start, address - block.start + length);
    },
  };
}

/** As the script gives them. */
function numbersIn(variable, offset, frame) {
  const total = storageSize(variable.type);
  const spread = (value) =>
    Array.from({ length: 8 }, (_, index) => Number((value >> BigInt(index * 8)) & 255n));
  const bytes = variable.locate(offset, frame).flatMap(({ size = total, ...piece }) => {
    const known =
      {
        memory: () => frame.read(piece.address, size),
        register: () => spread(frame.register(piece.number) ?? 0n),
        value: () => piece.bytes,
      }[piece.kind]?.() ?? [];
    return Array.from({ length: size }, (_, index) => known[index]);
  });
  const split = (given, start) => {
    const type = bareType(given);
    if (type.members) return type.members.flatMap((member) => split(member.type, start + member.offset));
    if (type.element)
      return Array.from({ length: type.count }, (_, index) =>
        split(type.element, start + index * storageSize(type.element)),
      ).flat();
    // GDB makes up zeros for what lies past the last piece.
    if (bytes.length > 0 && start >= bytes.length) return [];
    const own = Array.from({ length: type.size }, (_, index) => bytes[start + index]);
    return own.includes(undefined) ? null : Buffer.from(own).toString('hex');
  };
  return [split(variable.type, 0)].flat();
}

/** There is no record of calls here, so frames are found by the unwind tables. */
function compareValues({ compiled, layout }, { states, epilogues }) {
  const counts = { equal: 0, onlyGdb: 0 };
  const entries = new Map();
  for (const state of states.slice(1)) {
    const offset = layout.offsetOf(state.pc);
    const { entry, bodyStart } = compiled.functionAt(offset);
    if (offset === entry) entries.set(entry, frameOf(state).register);
    const frame = { ...frameOf(state), registerAtEntry: entries.get(entry) };
    const ours = compiled
      .scopesAt(offset)
      .toReversed()
      .flatMap(({ variables }, level) =>
        variables.map((variable) => [`${level} ${variable.name}`, variable]),
      );
    expect(ours.map(([key]) => key).sort()).toEqual(Object.keys(state.variables).sort());
    // GDB reads a frame that is not yet there, or no longer.
    if (offset < bodyStart || epilogues.includes(state.pc)) continue;
    for (const [key, variable] of ours) {
      numbersIn(variable, offset, frame).forEach((number, index) => {
        const expected = state.variables[key][index] ?? null;
        if (expected === null) return;
        counts[number === null ? 'onlyGdb' : 'equal']++;
        if (number !== null)
          expect(number, `${key} at ${state.pc.toString(16)}`).toBe(expected.slice(0, number.length));
      });
    }
  }
  return counts;
}

function compareWithGdb(compiler, bits, flags) {
  const options = { compiler, bits, flags: flags.split(' '), entry: 'start', address: 0x8048000 };
  const program = compileProgram(
    { ...SAMPLE, ...START },
    { ...options, linkFlags: flags.includes('-gz') ? ['--compress-debug-sections=zlib'] : [] },
  );
  const ours = debugInfoOf(program.elf);
  const { info, compiled } = ours;
  const report = askGdb(program, flags);
  compareLines(ours, report);
  const bodies = FUNCTIONS.map((name) => [
    name,
    compiled.bodiesNamed(name).map(({ offset }) => linkAddress(info, offset)),
  ]);
  expect(Object.fromEntries(bodies)).toEqual(report.breakpoints);
  const layouts = TYPES.map((name) => [name, layoutOf(compiled.findType(...name.split(' ').reverse()))]);
  expect(Object.fromEntries(layouts)).toEqual(report.types);
  const { equal, onlyGdb } = compareValues(ours, report);
  expect(equal).toBeGreaterThan(100);
  expect(onlyGdb).toBe(0);
}

describeWith(['gnu', 'clang', 'gdb'], 'lines, functions, types, and values at every instruction', () => {
  it.each(BUILDS)('are those of GDB for %s -m%i %s', compareWithGdb);

  it('are those of GDB for stabs', ({ skip }) => {
    skip(parseInt(runTool('.', 'gcc', ['-dumpversion']).stdout) > 12, 'gcc 13 writes no stabs');
    // Only `main` aligns its stack, and stabs do not describe such a frame.
    compareWithGdb('gcc', 32, '-gstabs+ -O0 -Dmain=begin');
  });
});
