import { quote, type Site, SourceError, unsupported } from '../diagnostics';
import { avxCode, looksLikeAvx } from '../encode/later-instructions';
import type { MacroCalls, Position } from '../source/mapped-text';
import { nearestNames, suggest } from '../spelling';
import { TokenCursor } from './cursor';
import { type Item, parseItems, someItem } from './data';
import { NASM_DIRECTIVE_NAMES } from './directive-names';
import { isFloat } from './expression';
import { isInstructionWord, listNasmMnemonics, parseInstruction } from './instruction';
import type { InstructionBody } from './encodings';
import type { KnownInstructions } from './known-instructions';
import type { Label } from './labels';
import { type Operand, parseOperand } from './operand';
import type { Pass } from './pass';
import type { ExpandedLine } from './preprocess/preprocessor';
import { placeInLine } from './preprocess/state';
import { parsePrimitive } from './primitives';
import { readable, unquote } from './strings';
import { isOther, NOWHERE, type Token } from './tokens';
import { isKeyword, isPrefix, isRegister } from './words';

/** What makes bytes or room. */
export type Body =
  | InstructionBody
  /** `onlyRoom`: every item is a `?`. */
  | { kind: 'data'; list: Item; itemSize: number; isText: boolean; hasRoom: boolean; onlyRoom: boolean }
  | { kind: 'reserve'; count: Operand; itemSize: number }
  | { kind: 'incbin'; name: string; site: Site; operands: Operand[] };

/** A line, parsed once and carried out in each pass. */
export interface Statement {
  calls: MacroCalls;
  /** Where `head` stands in its line. */
  position: Position;
  /** The standard macro, such as `align`, whose padding it is. */
  paddingOf: string | undefined;
  label: { token: Token; site: Site; found: Label | undefined; hasColon: boolean } | undefined;
  /** The first token after the label. */
  head: Token;
  /** The mnemonic or directive, in lower case. */
  operation: string;
  times: Operand | undefined;
  /** A prefix before data, as in `es db 0`, which is meant as a label. */
  idlePrefix: Token | undefined;
  body:
    Body | { kind: 'equ'; operand: Operand } | { kind: 'directive'; obey: (pass: Pass) => void } | undefined;
  /** What is wrong with the line after its label. */
  error: SourceError | undefined;
}

const ITEM_SIZES = Object.entries({ b: 1, w: 2, d: 4, q: 8, t: 10, o: 16, y: 32, z: 64 });
const DATA_SIZES = new Map(ITEM_SIZES.map(([letter, size]) => [`d${letter}`, size]));
const RESERVE_SIZES = new Map(ITEM_SIZES.map(([letter, size]) => [`res${letter}`, size]));

const isPseudoInstruction = (word: string): boolean =>
  DATA_SIZES.has(word) || RESERVE_SIZES.has(word) || word === 'equ' || word === 'incbin';

const isSegmentRegister = (word: string): boolean => word.length === 2 && /^[c-gs]s$/.test(word);

function parseData(cursor: TokenCursor, itemSize: number): Body {
  const items = parseItems(cursor, itemSize);
  const hasRoom = someItem(items, ({ kind }) => kind === 'room');
  return {
    kind: 'data',
    list: { kind: 'list', items },
    itemSize,
    isText: someItem(items, ({ kind }) => kind === 'string'),
    hasRoom,
    onlyRoom: hasRoom && !someItem(items, ({ kind }) => kind !== 'room'),
  };
}

function parseIncbin(cursor: TokenCursor): Body {
  const start = cursor.index;
  if (cursor.peek()?.kind !== 'string') throw cursor.expected("a file's name in quotes");
  const name = readable(unquote(cursor.next()!.text));
  const site = cursor.siteFrom(start);
  const operands: Operand[] = [];
  while (operands.length < 2 && cursor.accept(',') && !cursor.atEnd) operands.push(parseOperand(cursor));
  return { kind: 'incbin', name, site, operands };
}

function parsePseudoInstruction(word: string, cursor: TokenCursor): Statement['body'] {
  cursor.next();
  if (word === 'equ') return { kind: 'equ', operand: parseOperand(cursor) };
  if (word === 'incbin') return parseIncbin(cursor);
  const itemSize = RESERVE_SIZES.get(word);
  return itemSize
    ? { kind: 'reserve', count: parseOperand(cursor), itemSize }
    : parseData(cursor, DATA_SIZES.get(word)!);
}

/** Reads each `times` among the prefixes, of which the last counts, and gives a cursor over the rest. */
function takeTimes(cursor: TokenCursor, statement: Statement): TokenCursor {
  const start = cursor.index;
  const prefixes: Token[] = [];
  for (let word = cursor.peekWord(); ; word = cursor.peekWord()) {
    if (word === 'times' && cursor.next()) statement.times = parseOperand(cursor);
    else if (isPrefix(word) || isSegmentRegister(word)) prefixes.push(cursor.next()!);
    else break;
  }
  if (prefixes.length === 0) return cursor;
  if (DATA_SIZES.has(cursor.peekWord())) {
    statement.idlePrefix = prefixes[0];
    return cursor;
  }
  if (!statement.times) return new TokenCursor(cursor.tokens, cursor.calls, start);
  return new TokenCursor([...prefixes, ...cursor.tokens.slice(cursor.index)], cursor.calls);
}

/** In `mvo ax, 1` the unknown word is read as a label, and yet it is the one to blame. */
function unknownOperation(
  cursor: TokenCursor,
  statement: Statement,
  macroNames: () => string[],
): SourceError {
  const known = [...macroNames(), ...listNasmMnemonics(), ...NASM_DIRECTIVE_NAMES];
  const word = cursor.peekWord();
  const { label } = statement;
  const isNear = (text: string) => nearestNames(text, known).length > 0;
  const blamesLabel =
    label &&
    !label.hasColon &&
    !statement.times &&
    (!word || isRegister(word) || isKeyword(word) || isNear(label.token.text) || !isNear(word));
  if (!blamesLabel && (!word || isRegister(word) || isKeyword(word)))
    return cursor.expected('an instruction');
  const [{ text }, site] = blamesLabel
    ? [label.token, label.site]
    : [cursor.peek()!, cursor.siteFrom(cursor.index)];
  if (blamesLabel) statement.label = undefined;
  if (blamesLabel && cursor.sees('=')) {
    const equals = cursor.siteFrom(cursor.index);
    return new SourceError('NASM defines a constant with equ', equals, undefined, [
      { site: equals, text: 'equ' },
    ]);
  }
  if (known.includes(text)) return new SourceError(`${quote(text)} does not take these arguments here`, site);
  if (looksLikeAvx(text, cursor.tokens.map((token) => token.word).join(' '))) return avxCode(site);
  const { hint, repairs } = suggest(text, known, site);
  return new SourceError(`there is no instruction or macro ${quote(text)}${hint}`, site, undefined, repairs);
}

function parseLabel(cursor: TokenCursor): Statement['label'] {
  const token = cursor.peek()!;
  const word = cursor.peekWord();
  const hasColon = isOther(cursor.peek(1), ':');
  if (word === 'times' || isPrefix(word) || isSegmentRegister(word)) return undefined;
  if (!hasColon && (isInstructionWord(word) || isPseudoInstruction(word))) return undefined;
  if (cursor.sees('{')) throw unsupported('a prefix in braces', cursor.rest());
  if (!word) throw cursor.expected('a label or an instruction');
  const site = cursor.siteFrom(0);
  if (isRegister(word) || isKeyword(word) || isFloat(token))
    throw new SourceError(`${quote(token.text)} is a reserved word; as a label, write $${token.text}`, site);
  if (/^\$?\.\.(?!@)/.test(word))
    throw new SourceError("a label that starts with '..' must start with '..@'", site);
  cursor.index = hasColon ? 2 : 1;
  return { token, site, found: undefined, hasColon };
}

/** What a line is parsed against. */
export interface Surroundings {
  /** For the current mode. */
  readonly known: KnownInstructions;
  readonly macroNames: () => string[];
}

function takeInstruction(statement: Statement, body: InstructionBody): void {
  statement.operation = body.operation;
  statement.body = body;
}

function parseInto(statement: Statement, whole: TokenCursor, { known, macroNames }: Surroundings): void {
  const unlabelled = known.find(whole);
  if (unlabelled) return takeInstruction(statement, unlabelled);
  statement.label = parseLabel(whole);
  if (whole.atEnd) return;
  statement.head = whole.peek()!;
  const instruction = statement.label && known.find(whole);
  if (instruction) return takeInstruction(statement, instruction);
  const cursor = takeTimes(whole, statement);
  const word = cursor.peekWord();
  if (isPseudoInstruction(word)) {
    if (word === 'equ' && !statement.label)
      throw new SourceError('equ needs a name before it', cursor.rest());
    statement.operation = word;
    const body = parsePseudoInstruction(word, cursor);
    cursor.expectEnd();
    statement.body = body;
  } else if (isInstructionWord(word) || isPrefix(word) || isSegmentRegister(word)) {
    const parsed = parseInstruction(cursor);
    takeInstruction(statement, { kind: 'instruction', operation: parsed.operation, parsed, last: undefined });
  } else {
    throw unknownOperation(cursor, statement, macroNames);
  }
}

const PADS = /^(alignb?|at|iend)$/;

export function parseStatement(line: ExpandedLine, surroundings: Surroundings): Statement {
  const { tokens } = line;
  const statement: Statement = {
    calls: line.calls,
    position: 0,
    paddingOf: undefined,
    label: undefined,
    head: tokens[0],
    operation: '',
    times: undefined,
    idlePrefix: undefined,
    body: undefined,
    error: undefined,
  };
  try {
    if (line.spaced) statement.body = { kind: 'directive', obey: parsePrimitive(line.spaced, line.calls) };
    else parseInto(statement, new TokenCursor(tokens, line.calls), surroundings);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    statement.error = error;
  }
  const { head } = statement;
  const { madeBy } = line.source;
  statement.position = placeInLine(head, line.source);
  if (madeBy && head.position === NOWHERE && PADS.test(madeBy)) statement.paddingOf = madeBy;
  return statement;
}
