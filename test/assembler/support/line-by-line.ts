import { writeFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratchDirectory, runTool } from '../../support/gnu';
import { assembleText, errorsOf, toHex } from './assemble';

export const SLOT = 24;
/** Small enough for every error to be listed, and for every label to fit in 16 bits. */
const OUR_BATCH = 80;
const GNU_BATCH = OUR_BATCH * 12;

/** Each line gets a slot of its own, so that it cannot disturb the others. Line n is source line n + 2. */
function sourceOf(lines, first, { before, after }) {
  const slots = lines.map((line, index) => `.org ${(first + index) * SLOT}, 0xd6; 1: ${line}; 2:`);
  return [`base: ${before}`, ...slots, `.org ${(first + lines.length) * SLOT}, 0xd6`, after, ''].join('\n');
}

export function slotsOf(bytes, first, lines, rejected) {
  const slot = (index) => toHex(bytes.subarray((first + index) * SLOT, (first + index + 1) * SLOT));
  return lines.map((_, index) => (rejected.has(index) ? 'rejected' : slot(index).replace(/(d6)+$/, '')));
}

function gnuBuild(lines, frame, directory) {
  const [flag, emulation] = frame.format === 'elf64' ? ['--64', 'elf_x86_64'] : ['--32', 'elf_i386'];
  writeFileSync(join(directory, 'a.s'), sourceOf(lines, 0, frame));
  runTool(directory, 'as', [flag, 'a.s', '-o', 'a.o']);
  runTool(
    directory,
    'ld',
    `-m ${emulation} -N -Ttext=0x7c00 --verbose --oformat binary a.o -o a.bin`.split(' '),
  );
  return readFileSync(join(directory, 'a.bin'));
}

/** GNU as crashes on a few lines without naming them. Halving finds the first. */
function firstCrash(lines, frame, directory) {
  let [sound, crashing] = [0, lines.length];
  while (crashing - sound > 1) {
    const middle = (sound + crashing) >> 1;
    try {
      gnuBuild(lines.slice(0, middle), frame, directory);
      sound = middle;
    } catch (error) {
      if (/^a\.s: Internal error/m.test(error.message)) crashing = middle;
      else sound = middle;
    }
  }
  return sound;
}

/** The tools stop at the first phase that fails, so the rejected lines are blanked until the rest builds. */
function gnuBatch(lines, frame) {
  const rejected = new Set();
  return inScratchDirectory({}, (directory) => {
    for (;;) {
      const kept = lines.map((line, index) => (rejected.has(index) ? '' : line));
      try {
        return slotsOf(gnuBuild(kept, frame, directory), 0, lines, rejected);
      } catch (error) {
        const known = rejected.size;
        for (const [, line] of error.message.matchAll(/a\.s:(\d+): (?:Error|Internal error|Fatal error)/g))
          rejected.add(line - 2);
        for (const [, offset] of error.message.matchAll(/(?:\(\.text\+0x|^a\.s: Error.* at )([\da-fx]+)\b/gm))
          rejected.add(Math.floor(parseInt(offset, 16) / SLOT));
        if (rejected.size === known && /^a\.s: Internal error/m.test(error.message))
          rejected.add(firstCrash(kept, frame, directory));
        if (rejected.size === known) throw error;
      }
    }
  });
}

function ourBatch(lines, first, frame) {
  const assembly = assembleText(sourceOf(lines, first, frame), { syntax: 'gas', format: frame.format });
  return slotsOf(assembly.bytes, first, lines, new Set(errorsOf(assembly).map(({ span }) => span.line - 2)));
}

/**
 * What we and the GNU tools make of each line: its bytes in hex, or 'rejected'. A line may use `base` (0x7c00),
 * `1b` (its start), `2f` (its end), and what `frame.before` and `frame.after` define. With `frame.format`
 * 'elf64' the tools are those for 64 bits.
 */
export function compareLines(lines, frame) {
  const results = [];
  for (let start = 0; start < lines.length; start += GNU_BATCH) {
    const batch = lines.slice(start, start + GNU_BATCH);
    const gnu = gnuBatch(batch, frame);
    for (let first = 0; first < batch.length; first += OUR_BATCH) {
      const ours = ourBatch(batch.slice(first, first + OUR_BATCH), first, frame);
      results.push(
        ...ours.map((bytes, index) => ({ line: batch[first + index], ours: bytes, gnu: gnu[first + index] })),
      );
    }
  }
  return results;
}
