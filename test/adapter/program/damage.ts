// Usage: damage FILE DISK SEED RUNS. Launches DISK with damaged copies of FILE, and asks all that a debugger could.
import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { LaunchError, prepareLaunch, readAttributes } from '../../../adapter/launch';
import { createNodeHost } from '../../../adapter/node/node-host';
import { storageSize } from '../../../adapter/program/data-types';
import { readElf } from '../../../adapter/program/elf';

const [path, disk, seed, runs] = process.argv.slice(2);
const intact = readFileSync(path);
const host = createNodeHost({ bundledDirectory: dirname(path) });
const FRAME = {
  register: () => 0x10000n,
  registerAtEntry: () => 7n,
  read: (_, length) => new Uint8Array(Math.min(length, 64)),
};

/** The headers and each section are hit alike, however small they are. */
const targets = [
  { offset: 0, size: 128 },
  { offset: intact.readUInt32LE(32), size: intact.readUInt16LE(48) * 40 },
  ...readElf(intact).sections.filter(({ name, size }) => size > 0 && /debug|tab|frame|\.rel/.test(name)),
];
const position = fc
  .constantFrom(...targets)
  .chain(({ offset, size }) => fc.noBias(fc.integer({ min: offset, max: offset + size - 1 })));
const extremes = fc.constantFrom(
  [0],
  [0x80],
  [255],
  [0, 0, 0, 0],
  [255, 255, 255, 255],
  [255, 255, 255, 127],
);
const damage = fc.record({
  writes: fc.array(fc.tuple(position, fc.oneof(extremes, fc.array(fc.nat(255), { maxLength: 4 }))), {
    minLength: 1,
    maxLength: 6,
  }),
  end: fc.oneof({ arbitrary: fc.constant(intact.length), weight: 9 }, position),
});

function visitType(type, depth = 3) {
  if (!type || depth === 0) return;
  storageSize(type);
  const inner = [type.target, type.element, ...(type.members ?? []).map((member) => member.type)];
  for (const each of inner) visitType(each, depth - 1);
}

function askEverything({ compiled, lines, files, symbols }) {
  for (const file of files) compiled.linesWith(file);
  for (const { name } of symbols) {
    compiled.bodiesNamed(name);
    visitType(compiled.findVariable(name)?.type);
  }
  visitType(compiled.findType('shape', 'struct'));
  compiled.findEnumerator('GREEN');
  for (const { offset } of lines) {
    const locals = compiled.scopesAt(offset).flatMap(({ variables }) => variables);
    for (const variable of [...locals, ...compiled.unitVariables(offset)]) {
      visitType(variable.type);
      variable.locate(offset, FRAME);
    }
  }
  return lines.length > 0;
}

const counts = { refused: 0, withLines: 0 };
fc.assert(
  fc.property(damage, ({ writes, end }) => {
    const bytes = Buffer.from(intact);
    for (const [at, values] of writes) bytes.set(values.slice(0, bytes.length - at), at);
    writeFileSync(path, bytes.subarray(0, end));
    try {
      const launch = prepareLaunch(readAttributes({ disk, symbols: [path] }, dirname(path)), host);
      for (const { debugInfo } of launch.images)
        if (debugInfo && askEverything(debugInfo)) counts.withLines++;
      launch.disk.close();
    } catch (error) {
      if (!(error instanceof LaunchError && error.message.includes(path))) throw error;
      counts.refused++;
    }
  }),
  { seed: Number(seed), numRuns: Number(runs), includeErrorInReport: true },
);
console.log(JSON.stringify(counts));
