import { parseKeys } from '../../emulator';
import { errorMessage, hex, hexBytes, plural } from '../common/format';
import { UserError } from '../common/user-error';
import { physicalRanges, readLinear } from '../x86/linear-memory';
import { walkPages } from '../x86/page-walk';
import type { Data } from './c/assignment';
import { watchedData } from './c/watched';
import type { DebugRun } from './debug-run';

interface Command {
  usage: string;
  summary: string;
  run(run: DebugRun, argument: string, frame: number): string;
}

const DUMP_ROWS = 8;

export const COMMANDS = new Map<string, Command>([
  [
    'who',
    { usage: 'who EXPR', summary: 'go back to what last changed a variable, a register or a byte', run: who },
  ],
  ['type', { usage: 'type TEXT', summary: 'press keys; \\n is Enter, <F1> a named key', run: type }],
  ['dump', { usage: 'dump EXPR', summary: 'show the memory at an address', run: dump }],
  ['page', { usage: 'page EXPR', summary: 'walk the page tables for an address', run: page }],
  ['screen', { usage: 'screen', summary: 'show the text screen', run: screen }],
  ['help', { usage: 'help', summary: 'list these commands', run: help }],
]);

/** The answer to a command or an assignment; undefined if the line is neither. */
export function runConsoleLine(run: DebugRun, line: string, frame = 0): string | undefined {
  const evaluator = run.evaluator(frame);
  const [, word = '', argument = ''] = /^\s*(\w+)(?:\s+(.*\S))?\s*$/s.exec(line) ?? [];
  const command = COMMANDS.get(word);
  // A program may have a symbol called `page` or `screen`.
  if (command && !evaluator.isExpression(line)) {
    if (command.usage.includes(' ') !== (argument !== '')) throw new UserError(`Write: ${command.usage}`);
    return command.run(run, argument, frame);
  }
  return evaluator.assignLine(line);
}

/** Starts the search, for a variable, a register, a value in memory, or the byte at an address. */
export function who(run: DebugRun, question: string, frame: number): string {
  const expression = question.replace(/^(wrote|changed)\s+|\?$/g, '').trim();
  const { data, assembly } = run.evaluator(frame).subject(expression);
  if (data) return whoWroteData(run, data, expression);
  const { register, address, place, read } = assembly;
  const linear = register ? 0 : (address ?? place ?? read)();
  const physical = run.machine.cpu.physicalAddress(linear);
  if (register) void run.whoWrote({ register: register.name });
  else if (physical === undefined) throw new UserError(`No page is mapped at ${hex(linear)}.`);
  else void run.whoWrote({ address: physical });
  return `Going back to the last change of ${register?.name ?? hex(linear)}.`;
}

export function whoWroteData(run: DebugRun, data: Data, name: string): string {
  const [first] = data.place.pieces;
  if (first.kind === 'register') {
    void run.whoWrote({ register: first.register });
    return `${name} is in %${first.register} here. Going back to the last change of that.`;
  }
  const { address, length, number, call } = watchedData(data);
  const ranges = physicalRanges(run.machine, address, length);
  if (ranges.length === 0) throw new UserError(`There is no memory at ${hex(address)}.`);
  void run.whoWrote({ name, ranges, number, since: call?.entered });
  return `Going back to the last change of ${name}.`;
}

function type(run: DebugRun, text: string): string {
  try {
    const keys = parseKeys(text);
    for (const key of keys) run.pressKey(key);
    return `Pressed ${plural(keys.length, 'key')}.`;
  } catch (error) {
    throw new UserError(errorMessage(error), { cause: error });
  }
}

function addressOf(run: DebugRun, expression: string, frame: number): number {
  const evaluation = run.evaluator(frame).evaluate(expression);
  return evaluation.address ?? evaluation.value;
}

function dump(run: DebugRun, expression: string, frame: number): string {
  const start = addressOf(run, expression, frame);
  const rows = Array.from({ length: DUMP_ROWS }, (_, row) => start + row * 16).flatMap((at) => {
    const bytes = readLinear(run.machine, at, 16);
    const text = String.fromCharCode(...bytes).replace(/[^ -~]/g, '.');
    return bytes.length > 0 ? `${hex(at, 4)}  ${hexBytes(bytes)}  ${text}` : [];
  });
  if (rows.length === 0) throw new UserError(`There is no memory at ${hex(start)}.`);
  return rows.join('\n');
}

function page(run: DebugRun, expression: string, frame: number): string {
  return walkPages(run.machine, addressOf(run, expression, frame) >>> 0)
    .map(({ name, value: text }) => `${name}: ${text}`)
    .join('\n');
}

function screen(run: DebugRun): string {
  return run.machine.screenText().join('\n').trimEnd() || '(The screen has no text.)';
}

function help(): string {
  const rows = [
    ['EXPR', 'show a value: %si, main+2, 0x4(%si), word[%es:%di], %dh == 3'],
    ['', 'in NASM also: [si+4], byte [es:di], 42h, .local'],
    ['', 'in C: p->next, table[i].name, *(int *)0x7c00, sizeof(struct task)'],
    ['EXPR = EXPR', 'set a variable, a register, a flag or memory'],
    ...[...COMMANDS.values()].map(({ usage, summary }) => [usage, summary]),
  ];
  return rows.map(([usage, summary]) => `${usage.padEnd(13)}${summary}`).join('\n');
}
