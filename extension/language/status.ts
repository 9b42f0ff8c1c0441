import { hex, plural } from '../../adapter/common/format';
import { draftOf } from '../../adapter/program/from-assembly';
import { freeBytes } from '../../adapter/views/sector/sector-roles';
import type { Assembly } from '../../assembler';

export interface Status {
  text: string;
  tooltip: string;
  isProblem: boolean;
}

/** The status bar's words for a build. */
export function describeStatus(assembly: Assembly): Status {
  const errors = assembly.diagnostics.filter(({ severity }) => severity === 'error');
  const [overflow] = errors.flatMap(({ cause }) => (cause?.kind === 'overflow' ? [cause.bytes] : []));
  if (errors.length > 0) {
    const text = overflow === undefined ? plural(errors.length, 'error') : `${plural(overflow, 'byte')} over`;
    return { text, tooltip: errors[0].message, isProblem: true };
  }
  const free = freeBytes(draftOf({ path: assembly.files[0], assembly }));
  const size = plural(assembly.bytes.length, 'byte');
  const tooltip = `Assembles to ${size} at ${hex(assembly.origin, 4)}.`;
  // Without a signature at 510, a long program is a later stage, not a sector that has overflowed.
  if (free < 0) return { text: size, tooltip, isProblem: false };
  return {
    text: `${plural(free, 'byte')} free`,
    tooltip: `${tooltip} Free bytes are those of its first sector.`,
    isProblem: false,
  };
}
