import { canonicalMnemonicIn, NASM_DIRECTIVE_NAMES, readNasmNumber } from '../../../assembler';
import type { SourceText } from '../source-text';
import { type Statement, StatementReader, type Token } from '../statement';
import type { Dialect } from './dialect';

/** A backslash at the end of a line joins the next to it, in a comment too. */
const NOT_CODE = /(?<quoted>"[^"\n]*"?|'[^'\n]*'?|`(?:[^`\\\n]|\\.)*`?)|;(?:.*\\\n)*.*/g;

const NAME_PART = String.raw`[\p{L}\d_.?@$#~]`;
const NAME = String.raw`(?:%%|%\$*|\$)?[\p{L}\d_.?@]${NAME_PART}*`;
/** A macro's parameter may be part of it. */
const LABEL_NAME = String.raw`${NAME}(?:%\d${NAME_PART}*)*`;
const LABEL = new RegExp(String.raw`^\s*(${LABEL_NAME})\s*:`, 'du');
const FIRST_WORD = new RegExp(String.raw`^\s*(${LABEL_NAME})`, 'du');
const TWO_WORDS = new RegExp(String.raw`^\s*(${LABEL_NAME})(?:\s+(${NAME}))?`, 'u');
const OPERATION = new RegExp(String.raw`^\s*(?:\[\s*)?(${NAME})`, 'du');
const PREFIX = /^\s*(rep(?:n?[ez])?|lock|[ao](?:16|32|64|sp)|[c-gs]s)\s+(?=[a-z])/di;
/** The count ends at a name that comes after a value, with no operator between them. */
const TIMES = /^\s*(times)\b\s*(.*?[\w)$"])(?:\s+|(?<=\)))(?=[a-z_])/di;

const MACRO_START = /^%i?macro$/i;
const MACRO_END = /^%endm(acro)?$/i;
const DIRECTIVES = new Set(NASM_DIRECTIVE_NAMES);

function isBuiltIn(word: string): boolean {
  return DIRECTIVES.has(word.toLowerCase()) || canonicalMnemonicIn('nasm', word) !== undefined;
}

/** Without its colon, a label looks like the call of a macro. The word after it, or a mark of scope, tells. */
function startsWithBareLabel(code: string): boolean {
  const [, first, second] = TWO_WORDS.exec(code) ?? [];
  if (!first || isBuiltIn(first) || /^%[a-z]/i.test(first)) return false;
  return /^(\.|%[%$])/.test(first) || (second !== undefined && isBuiltIn(second));
}

function parseStatement(code: string): Statement {
  const reader = new StatementReader(code, 0);
  const labels = reader.takeAll(LABEL);
  if (labels.length === 0 && startsWithBareLabel(code)) labels.push(...reader.take(FIRST_WORD));
  const [times, count] = reader.take(TIMES);
  const prefixes = [times ?? [], reader.takeAll(PREFIX)].flat();
  const operation: Token | undefined = reader.take(OPERATION)[0];
  const statement = reader.finish({ labels, prefixes, operation });
  if (count) statement.operands.unshift(count);
  return statement;
}

function findScopes(source: SourceText): (string | undefined)[] {
  let scope: string | undefined;
  let macroDepth = 0;
  return Array.from({ length: source.lineCount }, (_, index) => {
    const [{ labels, operation, operands }] = source.statements(index + 1);
    const name = operation?.text.toLowerCase() ?? '';
    if (MACRO_START.test(name)) macroDepth++;
    else if (MACRO_END.test(name)) macroDepth = Math.max(macroDepth - 1, 0);
    if (macroDepth > 0) return undefined;
    const label = name === 'struc' ? operands[0] : labels[0];
    if (label && name !== 'equ' && !/^[.%]/.test(label.text)) scope = label.text.replace(/^\$/, '');
    return scope;
  });
}

const scopesByLine = new WeakMap<SourceText, (string | undefined)[]>();

/** The last label up to the line that is not local. In a macro's body that depends on the caller. */
export function scopeAt(source: SourceText, line: number): string | undefined {
  const scopes = scopesByLine.get(source) ?? findScopes(source);
  scopesByLine.set(source, scopes);
  return scopes[line - 1];
}

/** The lines of the macro that the line is in. */
export function macroAround(source: SourceText, line: number): number[] {
  const operationAt = (at: number) => source.statements(at)[0].operation?.text ?? '';
  const isEdge = (at: number) => MACRO_START.test(operationAt(at)) || MACRO_END.test(operationAt(at));
  let [first, last] = [line, line];
  while (first > 1 && !isEdge(first)) first--;
  if (!MACRO_START.test(operationAt(first))) return [];
  while (last < source.lineCount && !MACRO_END.test(operationAt(last))) last++;
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

export const NASM: Dialect = {
  syntax: 'nasm',
  word: new RegExp(String.raw`${NAME}|\$\$?`, 'gu'),
  typedWord: /(?:%%|%\$*|\$)?(?:[\w.?@][\w.?@$#~]*)?$/,
  include: /^\s*(?:%include|(?:[\w.]+:?\s+)?incbin)\s*["'`]([^"'`]+)/i,
  ownName: /(?<=^(?:%%|%\$+|\$?\.*))[^%$.].*/,

  maskText: (text) =>
    text.replace(NOT_CODE, (match, quoted?: string) => match.replace(/[^\n]/g, quoted ? '"' : ' ')),

  statements: (code) => [parseStatement(code)],

  parseNumber(word) {
    const value = /^\$?\d/.test(word) ? readNasmNumber(word) : undefined;
    return value === undefined ? undefined : { value };
  },

  fullName(source, line, word) {
    const name = word.replace(/^\$(?=[^\d$])/, '');
    return /^\.[^.]/.test(name) ? (scopeAt(source, line) ?? '') + name : name;
  },

  canName(symbol, word, name) {
    if (symbol.name !== name) return false;
    // `loop: loop loop` has a label and an instruction of one name; a macro may take an instruction's.
    const isInstruction = (word.role === 'operation' || word.role === 'prefix') && isBuiltIn(word.text);
    return !isInstruction || symbol.kind === 'macro' || symbol.kind === 'define';
  },

  isLegalName: (name, symbol) => {
    const isScoped = /[.%]/.test(symbol.name);
    return new RegExp(String.raw`^${isScoped ? '' : String.raw`(?![\d$#~.])`}${NAME_PART}+$`, 'u').test(name);
  },
};
