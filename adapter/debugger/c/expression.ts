// Which language an expression is in, and what it comes to if that is C.
import { UserError } from '../../common/user-error';
import { findRegister, GENERAL_NAMES } from '../../x86/registers';
import { type Compiled, compileExpression, type Scope } from '../expressions/compiler';
import { compileTerm } from './evaluation/compiler';
import { Names, UnknownName, type Viewpoint } from './evaluation/names';
import type { Term } from './evaluation/term';
import { parseStatement, type Statement } from './syntax/parser';
import { NotC } from './syntax/tokens';

export interface CExpression {
  statement: Statement;
  term: Term;
  names: Names;
  viewpoint: Viewpoint;
}

export type Expression = { c: CExpression; assembly?: never } | { assembly: Compiled; c?: never };

export interface Setting {
  /** Those to try, in order. If `isC`, the first is the frame's own. */
  viewpoints: readonly Viewpoint[];
  /** The frame or the line has C source. */
  isC: boolean;
  /** What names mean in assembly. */
  scope: Scope;
}

export const NO_ASSIGNMENT = 'Only the Debug Console takes an assignment. To compare, write ==.';

/** The debugger's own way to name memory, as the rows of the Stack view do. */
const SIZED_MEMORY = /\b(?:byte|word|dword)\s*\[/i;
const GENERAL_REGISTER = new RegExp(`^e?(?:${GENERAL_NAMES.join('|')})$|^[a-d][lh]$`);

export function compileEither(text: string, setting: Setting): Expression {
  return setting.isC ? inCFrame(text, setting) : inAssemblyFrame(text, setting);
}

function compileC(text: string, viewpoint: Viewpoint, { locals }: Scope): CExpression {
  const names = new Names(viewpoint, locals);
  const statement = parseStatement(text, names);
  return { statement, term: compileTerm(statement.node, names), names, viewpoint };
}

function attempt<T>(work: () => T): T | UserError {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/** In the first program that knows its names. */
function compileAnywhere(text: string, { viewpoints, scope }: Setting): CExpression | UserError | undefined {
  let firstError: UserError | undefined;
  for (const viewpoint of viewpoints) {
    const result = attempt(() => compileC(text, viewpoint, scope));
    if (!(result instanceof UnknownName)) return result;
    firstError ??= result;
  }
  return firstError;
}

/** What C cannot mean, such as `%es:(%di)` or a label of the boot sector, is still understood. */
function inCFrame(text: string, setting: Setting): Expression {
  const { scope } = setting;
  const c = compileAnywhere(text, setting) ?? new UserError('No ELF file is part of this boot.');
  if (!(c instanceof UserError)) {
    // Flags, selectors and control registers are worth more spelled out than as numbers.
    const { node, assigned } = c.statement;
    const isSpecial = node.kind === 'register' && !assigned && !GENERAL_REGISTER.test(node.register.name);
    return isSpecial ? { assembly: compileExpression(`%${node.register.name}`, scope) } : { c };
  }
  // A variable such as `flags` or `si` that is out of scope must not turn into a register.
  const mayBeAssembly = c instanceof NotC || (c instanceof UnknownName && !findRegister(c.unknown));
  const isTried = !scope.isFromSource && (mayBeAssembly || SIZED_MEMORY.test(text));
  const assembly = isTried ? attempt(() => compileExpression(text, scope)) : c;
  if (assembly instanceof UserError) throw c;
  return { assembly };
}

/** It is C only if it names something that has a type in C, and nothing that the assembly source defines. */
function inAssemblyFrame(text: string, setting: Setting): Expression {
  const { scope } = setting;
  const assembly = attempt(() => compileExpression(text, scope));
  const isName = /^\s*\w+\s*$/.test(text);
  // An operand such as `table+4` means in a hover what it means to the assembler.
  const isSettled =
    !(assembly instanceof UserError) && ((scope.isFromSource && !isName) || namesOwn(text, scope));
  const c = isSettled ? undefined : compileAnywhere(text, setting);
  if (c && !(c instanceof UserError) && (c.names.hasFoundTyped || assembly instanceof UserError))
    return { c };
  if (!(assembly instanceof UserError)) return { assembly };
  throw c instanceof UserError && !(c instanceof NotC || c instanceof UnknownName) ? c : assembly;
}

function namesOwn(text: string, { listings: [first] }: Scope): boolean {
  const words = text.match(/(?<![%\w])[a-z_]\w*/gi) ?? [];
  const own = first?.debugInfo.compiled ? [] : (first?.debugInfo.symbols ?? []);
  return words.some(
    (word) => findRegister(word) ?? own.some(({ name, definition }) => name === word && definition),
  );
}
