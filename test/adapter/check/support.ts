import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { checkLaunch } from '../../../adapter/check';
import { createNodeHost } from '../../../adapter/node/node-host';
import { launchFile, testHost } from '../../support/launch';

export const PITFALLS = fileURLToPath(new URL('pitfalls', import.meta.url));

export function launchText(text, attributes = {}) {
  const path = join(tmpdir(), 'bootscope-in-memory', 'test.s');
  const host = createNodeHost({
    bundledDirectory: testHost.bundledDirectory,
    unsaved: (file) => (file === path ? text : undefined),
  });
  return { host, launch: launchFile(path, { includePaths: [PITFALLS], ...attributes }, host) };
}

export function checkText(text, attributes = {}, options = {}) {
  const { launch, host } = launchText(text, attributes);
  return checkLaunch(launch, { host, maxInstructions: 20_000, ...options });
}

export const faultsOf = ({ findings }) => findings.filter(({ severity }) => severity !== 'note');

/** Each `# <- code` in the text, with its line. */
export function marksIn(text) {
  return text.split('\n').flatMap((row, index) => {
    const code = /# <- ([\w-]+)/.exec(row)?.[1];
    return code ? { code, line: index + 1 } : [];
  });
}

/** The errors and warnings must be exactly the marked ones. */
export async function expectMarks(text, attributes, options) {
  const report = await checkText(text, attributes, options);
  const faults = faultsOf(report).toSorted((a, b) => a.line - b.line);
  expect(
    faults.map(({ code, line }) => ({ code, line })),
    faults.map(({ message }) => message).join('\n'),
  ).toEqual(marksIn(text));
  return report;
}

/** A sector that starts with `body`, then prints "ok" at `pass` or "!" at `fail`. `rest` follows the signature. */
export const bare = (body, { data = '', rest = '' } = {}) =>
  `.include "frame.inc"\n${body}\nFINISH\n${data}\nSIGNATURE\n${rest}\n`;

/** The same, after a start that is right on every BIOS. */
export const safe = (body, parts) => bare(`SAFE_START\n${body}`, parts);

export const SECOND = { rest: 'second: jmp pass' };
export const FLOPPY = { layout: 'floppy' };

/** Sets up a CHS read of the sectors after the boot sector. */
export const chs = (buffer = '$second', count = 1) =>
  `mov $0x200+${count},%ax; mov $2,%cx; xor %dh,%dh; mov ${buffer},%bx`;
