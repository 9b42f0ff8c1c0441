import { parseKeys } from '../../emulator';
import { errorMessage, hex, hexBytes, plural } from '../common/format';
import { UserError } from '../common/user-error';
import { readLinear } from '../x86/linear-memory';
import { walkPages } from '../x86/page-walk';
import { REGISTER_VIEWS } from '../x86/registers';
import type { DebugRun } from './debug-run';

interface Command {
  usage: string;
  summary: string;
  run(run: DebugRun, argument: string): string;
}

export interface Completion {
  label: string;
  kind: 'command' | 'register' | 'symbol' | 'keyword';
  detail?: string;
}

const DUMP_ROWS = 8;

const COMMANDS = new Map<string, Command>([
  ['who', { usage: 'who EXPR', summary: 'go back to what last changed a register or a byte', run: who }],
  ['type', { usage: 'type TEXT', summary: 'press keys; \\n is Enter, <F1> a named key', run: type }],
  ['dump', { usage: 'dump EXPR', summary: 'show the memory at an address', run: dump }],
  ['page', { usage: 'page EXPR', summary: 'walk the page tables for an address', run: page }],
  ['screen', { usage: 'screen', summary: 'show the text screen', run: screen }],
  ['help', { usage: 'help', summary: 'list these commands', run: help }],
]);

/** The answer to a command or an assignment; undefined if the line is neither. */
export function runConsoleLine(run: DebugRun, line: string): string | undefined {
  const [, word = '', argument = ''] = /^\s*(\w+)(?:\s+(.*\S))?\s*$/s.exec(line) ?? [];
  const command = COMMANDS.get(word);
  // A program may have a symbol called `page` or `screen`.
  if (command && !isExpression(run, line)) {
    if (command.usage.includes(' ') !== (argument !== '')) throw new UserError(`Write: ${command.usage}`);
    return command.run(run, argument);
  }
  const [, target, value] = /^([^=]*[^=!<>'])=([^=].*)$/s.exec(line) ?? [];
  if (!target) return undefined;
  run.edits.assign(run.compile(target), run.compile(value).read());
  return run.evaluate(target).text;
}

export function completions(run: DebugRun, isLineStart: boolean): Completion[] {
  const symbols = run.sourceMap.listings
    .flatMap(({ debugInfo }) => debugInfo.symbols)
    .filter(({ definition }) => definition)
    .map(({ name, value }): Completion => ({ label: name, kind: 'symbol', detail: hex(value) }));
  const commands = [...COMMANDS].map(([label, { summary }]): Completion => ({
    label,
    kind: 'command',
    detail: summary,
  }));
  return [
    ...(isLineStart ? commands : []),
    ...REGISTER_VIEWS.map(({ name }): Completion => ({ label: name, kind: 'register' })),
    ...['byte', 'word', 'dword'].map((label): Completion => ({ label, kind: 'keyword' })),
    ...symbols.filter(({ label }, index) => symbols.findIndex((other) => other.label === label) === index),
  ];
}

/** Starts the search, for a register, a value in memory, or the byte at an address. */
export function who(run: DebugRun, expression: string): string {
  const { register, address, place, read } = run.compile(expression.replace(/^(wrote|changed)\s+|\?$/g, ''));
  const linear = register ? 0 : (address ?? place ?? read)();
  const physical = run.machine.cpu.physicalAddress(linear);
  if (register) void run.whoWrote({ register: register.name });
  else if (physical === undefined) throw new UserError(`No page is mapped at ${hex(linear)}.`);
  else void run.whoWrote({ address: physical });
  return `Going back to the last change of ${register?.name ?? hex(linear)}.`;
}

function isExpression(run: DebugRun, line: string): boolean {
  try {
    run.compile(line);
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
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

function dump(run: DebugRun, expression: string): string {
  const { address, value } = run.evaluate(expression);
  const start = address ?? value;
  const rows = Array.from({ length: DUMP_ROWS }, (_, row) => start + row * 16).flatMap((at) => {
    const bytes = readLinear(run.machine, at, 16);
    const text = String.fromCharCode(...bytes).replace(/[^ -~]/g, '.');
    return bytes.length > 0 ? `${hex(at, 4)}  ${hexBytes(bytes)}  ${text}` : [];
  });
  if (rows.length === 0) throw new UserError(`There is no memory at ${hex(start)}.`);
  return rows.join('\n');
}

function page(run: DebugRun, expression: string): string {
  const { address, value } = run.evaluate(expression);
  return walkPages(run.machine, (address ?? value) >>> 0)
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
    ['EXPR = EXPR', 'set a register, a flag or memory'],
    ...[...COMMANDS.values()].map(({ usage, summary }) => [usage, summary]),
  ];
  return rows.map(([usage, summary]) => `${usage.padEnd(13)}${summary}`).join('\n');
}
