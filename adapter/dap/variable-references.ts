import { UserError } from '../common/user-error';
import type { DebugRun } from '../debugger';
import type { FileLine } from '../debugger/expressions/scope';
import { scopesOf, SCOPES } from '../debugger/inspect/scopes';
import type { Variable } from '../debugger/inspect/variable';
import type { Arguments } from './arguments';

/** How to find a row again. It is found afresh for each request, so it never shows what an edit has outdated. */
export interface RowPath {
  /** Indexes the call stack. */
  frame: number;
  root: { scope: string } | { expression: string; place?: FileLine };
  /** Of the rows that lead down from there. */
  names: readonly string[];
}

type Parent = Pick<Variable, 'children' | 'elements'>;

/** For a client that does not ask for an array in pages. */
const MOST_ELEMENTS = 10_000;

/** The numbers that the protocol has for rows with children. A row keeps its number from stop to stop. */
export class VariableReferences {
  private readonly paths: RowPath[] = [];
  private readonly numbers = new Map<string, number>();

  constructor() {
    for (const { name } of SCOPES) this.numberOf({ frame: 0, root: { scope: name }, names: [] });
  }

  numberOf(path: RowPath): number {
    const key = JSON.stringify([path.frame, path.root, path.names]);
    const number = this.numbers.get(key) ?? this.paths.push(path);
    this.numbers.set(key, number);
    return number;
  }

  pathOf(args: Arguments): RowPath {
    return this.paths[args.integerWithin('variablesReference', 1, this.paths.length) - 1];
  }
}

/** The children that a `variables` request asks for. */
export function rowsAt(run: DebugRun, path: RowPath, args: Arguments): Variable[] {
  const { children, elements } = parentAt(run, path) ?? {};
  const start = Math.max(0, args.integer('start', 0));
  const count = Math.max(0, args.integer('count', 0)) || Infinity;
  if (args.raw.filter === (elements ? 'named' : 'indexed')) return [];
  if (!elements) return children?.().slice(start, start + count) ?? [];
  const length = Math.min(count, elements.count - start, MOST_ELEMENTS);
  return Array.from({ length }, (_, index) => elements.at(start + index));
}

export function rowNamed(run: DebugRun, path: RowPath, name: string): Variable {
  const row = childNamed(parentAt(run, path), name);
  if (!row) throw new UserError(`There is no variable called '${name}' here.`);
  return row;
}

function parentAt(run: DebugRun, { frame, root, names }: RowPath): Parent | undefined {
  if ('expression' in root) {
    return names.reduce(childNamed, run.evaluator(frame, root.place).evaluate(root.expression).row);
  }
  const scope = scopesOf(run, frame).find(({ name }) => name === root.scope);
  return names.reduce<Parent | undefined>(childNamed, { children: scope?.variables });
}

function childNamed(parent: Parent | undefined, name: string): Variable | undefined {
  if (!parent?.elements) return parent?.children?.().find((each) => each.name === name);
  const index = Number(/^\[(\d+)\]$/.exec(name)?.[1]);
  return index < parent.elements.count ? parent.elements.at(index) : undefined;
}
