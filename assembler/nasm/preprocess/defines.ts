import type { NameRecord } from '../../symbols/cross-reference';
import type { Token } from '../tokens';

/** What is done to an argument before it is put in. */
export interface Parameter {
  /** `=`: it is evaluated. */
  evaluated?: boolean;
  /** What an empty argument is evaluated to, if it may be empty. */
  ifEmpty?: bigint;
  /** `&`: it is put in quotes; `&&`: unless it is a string already. */
  quoted?: 'always' | 'once';
  /** `+`: it takes the rest of the arguments. */
  greedy?: boolean;
  /** `!`: it keeps its spaces and braces. */
  raw?: boolean;
}

/** A single-line macro. */
export interface Define {
  name: string;
  ignoresCase: boolean;
  /** Empty if it is used without brackets. */
  parameters: readonly Parameter[];
  /** A function gives the body of a built-in one. */
  body: readonly Token[] | ((use: Token, operands: Token[][]) => Token[]);
  /** For a `%` function: how many arguments it takes. The last parameter stands for all further ones. */
  arity?: readonly [least: number, most: number];
  /** Defining it defines the name that is its body. */
  isAlias: boolean;
  /** It is being expanded, and so is not expanded again. */
  busy: boolean;
  record: NameRecord | undefined;
}

export function newDefine(name: string, body: Define['body'], parameters: Define['parameters'] = []): Define {
  return {
    name,
    ignoresCase: false,
    parameters,
    body,
    arity: undefined,
    isAlias: false,
    busy: false,
    record: undefined,
  };
}

export function takesArguments({ parameters, arity }: Define, count: number): boolean {
  if (arity) return count >= arity[0] && count <= arity[1];
  return (
    count === parameters.length || (parameters.at(-1)?.greedy === true && count >= parameters.length - 1)
  );
}

const NONE: readonly Define[] = [];

export class DefineTable {
  /** The newest first. Those that ignore case are kept apart, as most sources have none. */
  private readonly exact = new Map<string, Define[]>();
  private readonly anyCase = new Map<string, Define[]>();
  private readonly ages = new WeakMap<Define, number>();
  private count = 0;
  /** Some name here that ignores case does not start with `_`, as the standard ones do. */
  private hasPlainAnyCase = false;

  /** The defines that answer to a name, the newest first. */
  find(name: string): readonly Define[] {
    const exact = this.exact.get(name);
    const anyCase =
      this.hasPlainAnyCase || name[0] === '_' ? this.anyCase.get(name.toLowerCase()) : undefined;
    if (!exact || !anyCase) return exact ?? anyCase ?? NONE;
    return [...exact, ...anyCase].sort((a, b) => this.ages.get(b)! - this.ages.get(a)!);
  }

  all(): Define[] {
    return [...this.exact.values(), ...this.anyCase.values()].flat();
  }

  add(define: Define): void {
    const [map, key] = this.homeOf(define);
    this.hasPlainAnyCase ||= define.ignoresCase && key[0] !== '_';
    this.ages.set(define, this.count++);
    map.set(key, [define, ...(map.get(key) ?? [])]);
  }

  remove(define: Define): void {
    const [map, key] = this.homeOf(define);
    const others = map.get(key)!.filter((other) => other !== define);
    if (others.length > 0) map.set(key, others);
    else map.delete(key);
  }

  private homeOf({ name, ignoresCase }: Define): [Map<string, Define[]>, string] {
    return ignoresCase ? [this.anyCase, name.toLowerCase()] : [this.exact, name];
  }
}
