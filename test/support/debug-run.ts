import { readFileSync } from 'node:fs';
import { DebugRun } from '../../adapter/debugger';
import { callFrames } from '../../adapter/debugger/inspect/frames';
import { EXAMPLE_BOOT1, launchFile, launchSource } from './launch';

export const BOOT1_TEXT = readFileSync(EXAMPLE_BOOT1, 'utf8');

export function lineOf(text, fragment) {
  const index = text.split('\n').findIndex((line) => line.includes(fragment));
  if (index < 0) throw new Error(`No line has "${fragment}".`);
  return index + 1;
}

/** A run stopped on entry, with short ways to ask where it is. */
export async function debug(launch, text, options = {}, file = launch.images[0].path) {
  const run = new DebugRun(launch, { realTime: false, ...options });
  const output = [];
  run.log.output.on(({ text: lines }) => output.push(...lines.trimEnd().split('\n')));
  await run.start();
  const frames = () => callFrames(run, run.macroLevel);
  return Object.assign(run, {
    file,
    output,
    frameNames: () => frames().map((frame) => frame.name),
    value: (expression) => run.evaluate(expression).value,
    /** The text of the line shown, without its comment. */
    line() {
      const { location } = frames().find((frame) => !frame.isBios) ?? {};
      if (location?.file !== file) return undefined;
      return text.split('\n')[location.line - 1].replace(/#.*/, '').replace(/\s+/g, ' ').trim();
    },
    breakOn: (fragment, clauses = {}) =>
      run.breakpoints.replace('lines', [
        { id: 1, kind: 'line', file, line: lineOf(text, fragment), ...clauses },
      ])[0],
    set: (...requests) =>
      run.breakpoints.replace(
        'others',
        requests.map((request, index) => ({ id: index + 2, ...request })),
      ),
    assign: (target, value) => run.edits.assign(run.compile(target), value),
  });
}

export const debugBoot1 = (attributes = {}) => debug(launchFile(EXAMPLE_BOOT1, attributes), BOOT1_TEXT);

export function debugSource(body, attributes = {}, options = {}) {
  const text = `.code16\n${body}`;
  return debug(launchSource(text, attributes), text, options);
}

export async function runToLabel(run, name) {
  run.breakpoints.replace('label', [{ id: 99, kind: 'function', name }]);
  await run.continue();
  run.breakpoints.replace('label', []);
}

export async function linesAfter(run, move, count) {
  const lines = [];
  while (lines.length < count) {
    await move();
    lines.push(run.line());
  }
  return lines;
}

/** For comparing two runs: each volume stands as its name, without its live disk. */
export const transfersOf = ({ provenance }) =>
  JSON.parse(JSON.stringify(provenance.transfers, (key, value) => (key === 'volume' ? value?.name : value)));
