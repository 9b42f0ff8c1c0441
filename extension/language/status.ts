import { hex, plural } from '../../adapter/common/format';
import { draftOf } from '../../adapter/program/from-assembly';
import { freeBytes } from '../../adapter/views/sector/sector-roles';
import type { Foreign } from './foreign';
import type { OpenAssembly } from './other-files';

const MOST_NAMES_LISTED = 8;

export interface Status {
  text: string;
  tooltip: string;
  isProblem: boolean;
}

/** The status bar's words for a source that is left alone. */
export function describeForeign(foreign: Foreign): Status {
  if (foreign === 'other') {
    const tooltip =
      'Bootscope leaves this file alone: it looks like a program for an operating system, or for another processor.';
    return { text: 'Not boot code', tooltip, isProblem: false };
  }
  const name = foreign.toUpperCase();
  const tooltip = `This file is written for ${name}, and Bootscope assembles NASM and GNU as sources. Build it with ${name}, and press F5 on the binary or disk image.`;
  return { text: `${name} source`, tooltip, isProblem: false };
}

/** The status bar's words for a build. */
export function describeStatus(assembly: OpenAssembly): Status {
  const errors = assembly.diagnostics.filter(({ severity }) => severity === 'error');
  const [overflow] = errors.flatMap(({ cause }) => (cause?.kind === 'overflow' ? [cause.bytes] : []));
  if (errors.length > 0) {
    const text = overflow === undefined ? plural(errors.length, 'error') : `${plural(overflow, 'byte')} over`;
    return { text, tooltip: errors[0].message, isProblem: true };
  }
  const needed = assembly.needs ?? [];
  if (needed.length > 0) {
    const text = needed.length === 1 ? `Needs ${needed[0]}` : `Needs ${needed.length} symbols`;
    const names = needed.slice(0, MOST_NAMES_LISTED).join(', ');
    const more = needed.length > MOST_NAMES_LISTED ? ' and more' : '';
    const tooltip = `It assembles, but cannot run without the files that define ${names}${more}.`;
    return { text, tooltip, isProblem: false };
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
