import { type Statement, StatementReader, type Token } from '../statement';
import type { Dialect } from './dialect';

const CPP_DIRECTIVE = String.raw`#[ \t]*(?:include|define|undef|ifn?def|if|elif|else|endif|error|warning|pragma)\b`;
const NOT_CODE = new RegExp(
  [
    String.raw`(?<directive>^[ \t]*${CPP_DIRECTIVE}(?:[^\n/"]|\/(?![*/]))*)`,
    String.raw`(?<string>"(?:[^"\\\n]|\\.)*"?)`,
    String.raw`(?<character>'(?:\\.|[^\n])'?)`,
    String.raw`\/\*[^]*?(?:\*\/|(?![^]))|(?:#|\/\/|^[ \t]*\/(?!\*)).*`,
  ].join('|'),
  'gm',
);
const NAME = String.raw`[\p{L}\d_.][\p{L}\d_.$]*`;
const LABEL = new RegExp(String.raw`^\s*(${NAME})\s*:`, 'du');
const ASSIGNMENT = new RegExp(String.raw`^\s*(${NAME})\s*(=)`, 'du');
const OPERATION = new RegExp(String.raw`^\s*(${CPP_DIRECTIVE}|${NAME})`, 'du');
const PREFIX = /^\s*(rep(?:n?[ez])?|lock|(?:data|addr)(?:16|32)|[c-gs]s)\s+(?=[a-z])/di;

function parseStatement(code: string, start: number): Statement {
  const reader = new StatementReader(code, start);
  const labels = reader.takeAll(LABEL);
  const [assigned, equals] = reader.take(ASSIGNMENT);
  if (assigned) labels.push(assigned);
  const prefixes = assigned ? [] : reader.takeAll(PREFIX);
  const operation: Token | undefined = equals ?? reader.take(OPERATION)[0];
  return reader.finish({ labels, prefixes, operation });
}

export const GAS: Dialect = {
  syntax: 'gas',
  word: new RegExp(String.raw`[%\\]?${NAME}`, 'gu'),
  typedWord: /%?(?:[\w.][\w.$]*)?$/,
  include: /^\s*(?:#\s*include|\.include|\.incbin)\s*["<]([^">]+)/i,
  ownName: /.*/,

  maskText: (text) =>
    text.replace(NOT_CODE, (match, directive?: string, string?: string, character?: string) =>
      directive ? match : match.replace(/[^\n]/g, (string ?? character) ? '"' : ' '),
    ),

  statements: (code) =>
    [...code.matchAll(/(?<=^|;)[^;]*/g)].map((match) => parseStatement(match[0], match.index)),

  parseNumber(word) {
    if (/^0[0-7]+$/.test(word)) return { value: BigInt(`0o${word}`), remark: 'a leading 0 means octal' };
    return /^(0x[\da-f]+|0b[01]+|0|[1-9]\d*)$/i.test(word) ? { value: BigInt(word) } : undefined;
  },

  fullName: (_source, _line, word) => word,

  canName(symbol, word, name) {
    // GNU as matches macro names, and no others, without regard to case.
    if (symbol.kind === 'macro' && word.role === 'operation')
      return symbol.name.toLowerCase() === name.toLowerCase();
    if (symbol.numeric || symbol.name !== name) return false;
    const { operation, operands } = word.statement;
    if (operation?.text === '.macro' && word.role === 'operand') return word.start === operands[0].start;
    return symbol.kind === 'define' || word.role === 'label' || word.role === 'operand';
  },

  isLegalName: (name, { kind }) =>
    (kind === 'define' ? /^[a-z_]\w*$/i : /^(?!\.$)[\p{L}_.][\p{L}\d_.$]*$/u).test(name),
};
