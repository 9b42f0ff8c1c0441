// What the Debug Console offers as the user types.
import { hex } from '../common/format';
import { UserError } from '../common/user-error';
import { REGISTER_VIEWS } from '../x86/registers';
import { localsAt, type Viewpoint } from './c/evaluation/names';
import { typeName } from './c/values/type-names';
import { COMMANDS } from './console-commands';
import type { DebugRun } from './debug-run';
import type { Evaluator } from './expressions/evaluator';

export interface Completion {
  label: string;
  kind: 'command' | 'register' | 'symbol' | 'keyword';
  detail?: string;
}

/** What stands before a `.` or a `->`, and the start of the member's name. */
const MEMBER = /([a-z_][\w.]*(?:->[\w.]+|\[\w+\][\w.]*)*)(?:\.|->)(\w*)$/i;

/** `before` is the line up to the cursor, and `typed` the end of it that a completion replaces. */
export function completions(
  run: DebugRun,
  before: string,
  frame: number,
): { typed: string; items: Completion[] } {
  const evaluator = run.evaluator(frame);
  const [, record, member] = MEMBER.exec(before) ?? [];
  const members = record ? membersOf(evaluator, record) : undefined;
  const [typed = ''] = members ? [member] : (/[\w.]*$/.exec(before) ?? []);
  const items = members ?? wordsAt(run, evaluator, before.trim() === typed, before.endsWith(`%${typed}`));
  return { typed, items: items.filter(({ label }) => label.toLowerCase().startsWith(typed.toLowerCase())) };
}

function membersOf(evaluator: Evaluator, record: string): Completion[] | undefined {
  try {
    const rows = evaluator.evaluate(record).row?.children?.();
    return rows?.map(({ name, type }) => ({ label: name, kind: 'symbol', detail: type }));
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function wordsAt(
  run: DebugRun,
  { viewpoint }: Evaluator,
  isLineStart: boolean,
  isRegister: boolean,
): Completion[] {
  const registers = REGISTER_VIEWS.map(({ name }): Completion => ({ label: name, kind: 'register' }));
  if (isRegister) return registers;
  const commands = [...(isLineStart ? COMMANDS : [])].map(([label, { summary }]): Completion => ({
    label,
    kind: 'command',
    detail: summary,
  }));
  const symbols = run.sourceMap.listings
    .flatMap(({ debugInfo, isLinked }) =>
      debugInfo.symbols.filter(({ definition }) => isLinked || definition),
    )
    .map(({ name, value }): Completion => ({ label: name, kind: 'symbol', detail: hex(value) }));
  const named = new Map<string, Completion>();
  for (const each of [...variablesAt(viewpoint), ...symbols])
    if (!named.has(each.label)) named.set(each.label, each);
  const keywords = viewpoint ? ['sizeof'] : ['byte', 'word', 'dword'];
  return [
    ...commands,
    ...(viewpoint ? [] : registers),
    ...keywords.map((label): Completion => ({ label, kind: 'keyword' })),
    ...named.values(),
  ];
}

function variablesAt(viewpoint?: Viewpoint): Completion[] {
  if (viewpoint?.offset === undefined) return [];
  const variables = [
    ...localsAt(viewpoint).toReversed(),
    ...viewpoint.program.info.unitVariables(viewpoint.offset),
  ];
  return variables.map(({ name, type }) => ({ label: name, kind: 'symbol', detail: typeName(type) }));
}
