// The type in a cast or a `sizeof`.
import { UserError } from '../../../common/user-error';
import type { DataType, TypeTag } from '../../../program/data-types';
import { baseType, BOOL, CHAR, DOUBLE, FLOAT, integerType, pointerTo } from '../values/types';
import { numberLiteral } from './literals';
import { NotC, type Token, type Tokens } from './tokens';

export interface TypeNames {
  /** Of a pointer, and so of a `long`. */
  readonly addressSize: number;
  /** Undefined too where a variable hides the name. */
  findType(name: string, tag?: TypeTag): DataType | undefined;
}

const BASE_WORD = /^(?:void|char|short|int|long|signed|unsigned|float|double|_Bool)$/;
const QUALIFIER = /^(?:const|volatile|restrict)$/;
const TAG = /^(?:struct|union|enum)$/;
const INTEGER_WORDS = /^(?:char|int|(?:int )?(?:short|long|long long)|)$/;

export function startsType(token: Token | undefined, names: TypeNames): boolean {
  if (token?.kind !== 'name') return false;
  const { text } = token;
  return [BASE_WORD, QUALIFIER, TAG].some((words) => words.test(text)) || names.findType(text) !== undefined;
}

export function parseType(tokens: Tokens, names: TypeNames): DataType {
  const specified = specifiers(tokens, names);
  return declarator(tokens, names)(specified);
}

/** The types of `<stdint.h>` and its like, for a program that does not use them. */
export function standardType(name: string, addressSize: number): DataType | undefined {
  if (name === 'bool') return BOOL;
  const [, sign, width] = /^(u?)int(8|16|32|64|ptr)_t$/.exec(name === 'size_t' ? 'uintptr_t' : name) ?? [];
  if (!width) return undefined;
  return { kind: 'typedef', name, target: integerType(Number(width) / 8 || addressSize, !sign) };
}

function wordsLike(tokens: Tokens, ...patterns: RegExp[]): string[] {
  const words: string[] = [];
  while (patterns.some((pattern) => pattern.test(tokens.peek()?.text ?? ''))) words.push(tokens.next().text);
  return words;
}

function specifiers(tokens: Tokens, names: TypeNames): DataType {
  const words = wordsLike(tokens, BASE_WORD, QUALIFIER).filter((word) => BASE_WORD.test(word));
  if (words.length > 0) return typeOfWords(words, names.addressSize);
  const tag = TAG.test(tokens.peek()?.text ?? '') ? (tokens.name() as TypeTag) : undefined;
  const name = tokens.name();
  const type = names.findType(name, tag);
  if (!type) throw new UserError(`There is no ${tag ?? 'type'} called '${name}'.`);
  wordsLike(tokens, QUALIFIER);
  return type;
}

function typeOfWords(words: string[], longSize: number): DataType {
  const longDouble = baseType('long double', longSize === 8 ? 16 : 12, 'float');
  const others: Partial<Record<string, DataType>> = {
    ...{ void: { kind: 'void' }, _Bool: BOOL, char: CHAR },
    ...{ float: FLOAT, double: DOUBLE, 'double long': longDouble },
  };
  const other = others[words.toSorted().join(' ')];
  if (other) return other;
  const rest = words.filter((word) => !word.endsWith('signed')).sort();
  if (!INTEGER_WORDS.test(rest.join(' ')) || words.length - rest.length > 1) {
    throw new UserError(`'${words.join(' ')}' is not a type.`);
  }
  const longs = rest.filter((word) => word === 'long').length;
  const size = rest.includes('char') ? 1 : rest.includes('short') ? 2 : [4, longSize, 8][longs];
  const isSigned = !words.includes('unsigned');
  const type = integerType(size, isSigned);
  return longs === 1 ? { ...type, name: isSigned ? 'long' : 'unsigned long' } : type;
}

/** Such as `*`, `[4]` or `(*)(int)`. It gives a function, since the type that it applies to comes from outside in. */
function declarator(tokens: Tokens, names: TypeNames): (type: DataType) => DataType {
  if (tokens.accept('*')) {
    wordsLike(tokens, QUALIFIER);
    const rest = declarator(tokens, names);
    return (type) => rest(pointerTo(type, names.addressSize));
  }
  let inner = (type: DataType): DataType => type;
  if (tokens.peek(1)?.text === '*' && tokens.accept('(')) {
    inner = declarator(tokens, names);
    tokens.expect(')');
  }
  const suffixes: ((type: DataType) => DataType)[] = [];
  for (;;) {
    if (tokens.accept('[')) {
      const count = arrayLength(tokens, names);
      suffixes.push((element) => ({ kind: 'array', element, count }));
    } else if (tokens.accept('(')) {
      const parameters = parameterTypes(tokens, names);
      suffixes.push((returns) => ({ kind: 'function', returns, parameters }));
    } else {
      return (type) => inner(suffixes.reduceRight((result, suffix) => suffix(result), type));
    }
  }
}

function arrayLength(tokens: Tokens, names: TypeNames): number | undefined {
  if (tokens.accept(']')) return undefined;
  const { value } = numberLiteral(tokens.next().text, names.addressSize);
  if (typeof value !== 'bigint' || value >= 2n ** 32n)
    throw new NotC(`An array cannot have ${value} elements.`);
  tokens.expect(']');
  return Number(value);
}

function parameterTypes(tokens: Tokens, names: TypeNames): DataType[] {
  const parameters: DataType[] = [];
  while (!tokens.accept(')')) {
    if (parameters.length > 0) tokens.expect(',');
    parameters.push(parseType(tokens, names));
  }
  return parameters.filter(({ kind }) => kind !== 'void');
}
