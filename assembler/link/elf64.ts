import { byteCount, quietly, quote, SourceError, textOf } from '../diagnostics';
import { fitsSignedDword } from '../encode/instruction';
import { hex } from '../hex';
import type { Fixup, Section } from '../layout/sections';
import type { Evaluator } from '../symbols/evaluate';
import { fitsIn, wrap } from '../symbols/values';

/** Whether 64-bit code stores an address in a way that a 32-bit object file cannot express. */
export function needsElf64(sections: readonly Section[], evaluator: Evaluator): boolean {
  const holdsAddress = ({ wide, value, site }: Fixup) =>
    wide && quietly(() => evaluator.evaluate(value, site))?.base;
  return sections.some(({ chunks }) => chunks.some(({ fixups }) => fixups.some(holdsAddress)));
}

function fits({ size, wide }: Fixup, value: bigint, linked: boolean): boolean {
  if (wide === 'signed') return fitsSignedDword(value);
  if (!linked) return fitsIn(size, value);
  return size === 4
    ? value >> 32n === 0n
    : value >> BigInt(size * 8) === 0n || value >> BigInt(size * 8) === -1n;
}

/** A 64-bit object file keeps the whole addend apart from the field, so only the sum has to fit. */
export function elf64Value(fixup: Fixup, target: bigint, linked: boolean): bigint {
  const { size, wide, site } = fixup;
  const value = wrap(target);
  if (size === 8 || fits(fixup, value, linked)) return value;
  const room = wide === 'signed' ? '32 signed bits' : byteCount(size);
  throw new SourceError(`${quote(textOf(site))} is ${hex(value)}, which does not fit in ${room}`, site);
}
