import { runNasm } from '../../support/nasm';
import { assembleText, errorsOf } from './assemble';
import { SLOT, slotsOf } from './line-by-line';

/** Small enough for every error and warning to be listed. */
const OUR_BATCH = 60;
const NASM_BATCH = OUR_BATCH * 16;
const LINES_IN_SLOT = 3;

const padding = (slot) => `times ${slot * SLOT}-($-$$) db 0xd6`;

/** Each line gets a slot of its own, between the labels `.start` and `.end`. */
function sourceOf(lines, first, modes) {
  const slots = lines.map((line, index) => `slot${index}: ${padding(first + index)}\n.start: ${line}\n.end:`);
  const symbols = ['late equ 5', 'lateWord equ 0x1234', 'lateMinus equ -1'];
  return [
    ...modes,
    'org 0x7c00',
    'early equ 5',
    'base:',
    ...slots,
    padding(first + lines.length),
    ...symbols,
    '',
  ].join('\n');
}

const slotAt = (line, modes) => Math.floor((line - modes.length - 4) / LINES_IN_SLOT);

function nasmBatch(lines, modes, options) {
  const rejected = new Set();
  const slotsIn = (messages, severity) =>
    [...messages.matchAll(new RegExp(`:(\\d+): (?:${severity}): (?!label .* changed|TIMES value)`, 'g'))].map(
      ([, line]) => slotAt(line, modes),
    );
  for (;;) {
    try {
      const kept = lines.map((line, index) => (rejected.has(index) ? '' : line));
      const { bytes, warnings } = runNasm(sourceOf(kept, 0, modes), options);
      return { slots: slotsOf(bytes, 0, lines, rejected), warned: new Set(slotsIn(warnings, 'warning')) };
    } catch (error) {
      const known = rejected.size;
      const messages = error.message.replace(/^panic: (.*?:\d+):/m, '$1: error:');
      for (const slot of slotsIn(messages, 'error')) rejected.add(slot);
      if (rejected.size === known) throw error;
    }
  }
}

function ourBatch(lines, first, modes, options) {
  const rejected = new Set();
  for (;;) {
    const kept = lines.map((line, index) => (rejected.has(index) ? '' : line));
    const assembly = assembleText(sourceOf(kept, first, modes), { syntax: 'nasm', ...options });
    const slotsIn = (diagnostics) => diagnostics.map(({ span }) => slotAt(span.line, modes));
    if (assembly.ok)
      return {
        slots: slotsOf(assembly.bytes, first, lines, rejected),
        warned: new Set(slotsIn(assembly.diagnostics)),
      };
    const known = rejected.size;
    for (const slot of slotsIn(errorsOf(assembly))) rejected.add(slot);
    if (rejected.size === known) throw new Error(errorsOf(assembly)[0].message);
  }
}

/**
 * What we and nasm make of each line: its bytes in hex, or 'rejected', and whether it gets a warning.
 * `modes` are the first lines of the source.
 */
export function compareNasmLines(lines, modes, options) {
  const results = [];
  for (let start = 0; start < lines.length; start += NASM_BATCH) {
    const batch = lines.slice(start, start + NASM_BATCH);
    const nasm = nasmBatch(batch, modes, options);
    for (let first = 0; first < batch.length; first += OUR_BATCH) {
      const { slots, warned } = ourBatch(batch.slice(first, first + OUR_BATCH), first, modes, options);
      for (const [index, ours] of slots.entries()) {
        const at = first + index;
        results.push({
          line: batch[at],
          ours,
          nasm: nasm.slots[at],
          weWarn: warned.has(index),
          nasmWarns: nasm.warned.has(at),
        });
      }
    }
  }
  return results;
}
