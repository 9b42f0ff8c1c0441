import { quote, type Site, SourceError, unsupported } from '../../diagnostics';
import { isLaterInstruction, laterInstruction } from '../../encode/later-instructions';
import { mnemonicsOf } from '../../encode/mnemonics';
import { NASM_PREFIXES, type Prefix, type PrefixGroup } from '../../encode/prefixes';
import { suggest } from '../../spelling';
import { appended } from '../../arrays';
import type { TokenCursor } from '../cursor';
import { type Expression, parseExpression } from '../expression';
import { isPrefix, SIZE_WORDS } from '../words';
import type { AddressWords, ParsedInstruction, WrittenOperand } from './types';

const sizeOfWord = (word: string): number | undefined => (word === 'long' ? 4 : SIZE_WORDS.get(word));

const TOP_OF_STACK: Expression = { kind: 'register', name: 'st0' };
const TAKES_TO = /^f(add|mul|subr?|divr?)$/;

export const plainAddress = (): AddressWords => ({
  displacementSize: 0,
  nosplit: false,
  rel: false,
  abs: false,
  before: undefined,
  index: undefined,
  threadLocal: false,
});

class InstructionParser {
  private readonly prefixes: Partial<Record<PrefixGroup, Prefix>> = {};
  private repeated: Site | undefined;
  private operation = '';
  /** `fadd to st1` is `fadd st1, st0`. */
  private to = false;

  constructor(private readonly cursor: TokenCursor) {}

  parse(): ParsedInstruction {
    const { cursor, prefixes } = this;
    const first = cursor.index;
    this.readPrefixes();
    // To NASM this is the prefix `wait`, and so it stands before the others.
    if (cursor.peekWord() === 'fwait' && !cursor.peek(1)) {
      this.operation = 'fwait';
      this.addPrefix(NASM_PREFIXES.get('wait')!, cursor.siteFrom(cursor.index++));
    }
    const { repeated } = this;
    if (cursor.atEnd) {
      const site = cursor.siteFrom(first);
      return {
        operation: this.operation,
        mnemonic: undefined,
        prefixes,
        operands: [],
        word: site,
        site,
        repeated,
      };
    }
    const operation = (this.operation = cursor.peekWord());
    if (!operation) throw cursor.expected('an instruction');
    const start = cursor.index++;
    const word = cursor.siteFrom(start);
    const mnemonic = mnemonicsOf('nasm').find(operation);
    if (!mnemonic) throw unknownInstruction(operation, word);
    const operands = this.readOperands();
    return { operation, mnemonic, prefixes, operands, word, site: cursor.siteFrom(start), repeated };
  }

  private readPrefixes(): void {
    const { cursor } = this;
    for (let prefix; (prefix = NASM_PREFIXES.get(cursor.peekWord()));) {
      this.operation = cursor.peekWord();
      const site = cursor.siteFrom(cursor.index++);
      if (this.prefixes[prefix.group]) this.repeated = site;
      this.addPrefix(prefix, site);
    }
  }

  private addPrefix(prefix: Prefix, site: Site): void {
    const { group } = prefix;
    if (this.prefixes[group] && this.prefixes[group] !== prefix)
      throw new SourceError(`this instruction would have two ${group} prefixes`, site);
    this.prefixes[group] = prefix;
  }

  private readOperands(): WrittenOperand[] {
    const { cursor } = this;
    let operands: WrittenOperand[] = [];
    while (!cursor.atEnd) {
      const operand = this.readOperand();
      operands = appended(operands, operand);
      if (!operand.selector && !cursor.accept(',')) cursor.expectEnd();
    }
    if (!this.to) return operands;
    if (operands.length !== 1 || operands[0].address || !TAKES_TO.test(this.operation))
      throw new SourceError("'to' goes only before the one register of x87 arithmetic", operands[0].site);
    return [operands[0], { ...operands[0], expression: TOP_OF_STACK }];
  }

  private readOperand(): WrittenOperand {
    const { cursor } = this;
    const start = cursor.index;
    let size = 0;
    let distance: WrittenOperand['distance'];
    let strict = false;
    for (let word = cursor.peekWord(); word; cursor.index++, word = cursor.peekWord()) {
      if (word === 'short' || word === 'near' || word === 'far') {
        if (distance && distance !== word)
          throw new SourceError(
            `a jump cannot be both ${distance} and ${word}`,
            cursor.siteFrom(cursor.index),
          );
        distance = word;
      } else if (word === 'strict') strict = true;
      else if (word === 'to') this.to = true;
      else if (sizeOfWord(word)) size ||= sizeOfWord(word)!;
      else break;
    }
    this.refuseMasmWord(size);
    const { expression, address } = this.readValue();
    const site = cursor.siteFrom(start);
    return { site, size, distance, strict, selector: !address && cursor.accept(':'), expression, address };
  }

  /** To NASM, MASM's `ptr` and `offset` are labels. */
  private refuseMasmWord(size: number): void {
    const { cursor } = this;
    const word = cursor.peekWord();
    const next = cursor.peek(1);
    if (!next || (word !== 'offset' && !(word === 'ptr' && size > 0))) return;
    // `offset[bx]` is a table of that name, but nobody means `word ptr [bx]` so.
    if (next.kind === 'other' && (word === 'offset' || next.text !== '[')) return;
    const start = cursor.index++;
    const site = cursor.siteFrom(start);
    cursor.index++;
    const repairs =
      word === 'offset' || next.text === '['
        ? [{ site: cursor.siteFrom(start), text: next.text, title: `Remove ${word}` }]
        : [];
    const advice =
      word === 'ptr'
        ? 'the size stands alone, and the address in brackets'
        : 'a label without brackets is its address';
    throw new SourceError(`NASM has no '${word}': ${advice}`, site, undefined, repairs);
  }

  /** An expression, or an address: `[es:bx]`, and also `es:[bx]` and `table[bx]`. */
  private readValue(): Pick<WrittenOperand, 'expression' | 'address'> {
    const { cursor } = this;
    const isJump = this.operation === 'jmp' || this.operation === 'call';
    let address = cursor.sees('[') || cursor.accept('&') ? plainAddress() : undefined;
    let bracketed = false;
    for (;;) {
      while (address && (this.readAddressWord(address) || (!bracketed && (bracketed = cursor.accept('[')))));
      const start = cursor.index;
      const expression = parseExpression(cursor);
      if (cursor.sees('[') && !bracketed) {
        (address ??= plainAddress()).before = expression;
      } else if (cursor.sees(':') && (address || !isJump)) {
        this.overrideSegment(expression, (address ??= plainAddress()), cursor.siteFrom(start));
        cursor.index++;
      } else {
        if (bracketed && cursor.accept(',')) address!.index = parseExpression(cursor);
        if (bracketed) cursor.expect(']');
        return { expression, address };
      }
    }
  }

  private readAddressWord(address: AddressWords): boolean {
    const { cursor } = this;
    const word = cursor.peekWord();
    const size = sizeOfWord(word);
    if (word === 'nosplit' || word === 'rel' || word === 'abs') address[word] = true;
    else if (size && size <= 8 && !address.displacementSize) address.displacementSize = size;
    else if (/^a(16|32|64)$/.test(word))
      this.addPrefix(NASM_PREFIXES.get(word)!, cursor.siteFrom(cursor.index));
    else return false;
    cursor.index++;
    return true;
  }

  private overrideSegment(expression: Expression, address: AddressWords, site: Site): void {
    const name = expression.kind === 'register' ? expression.name : '';
    const prefix = NASM_PREFIXES.get(name);
    if (!prefix)
      throw new SourceError('only a segment register can stand before the colon of an address', site);
    if (this.prefixes.segment)
      throw new SourceError('this instruction would have two segment prefixes', site);
    this.prefixes.segment = prefix;
    address.threadLocal = name === 'fs' || name === 'gs';
  }
}

function unknownInstruction(name: string, site: Site): SourceError {
  if (isPrefix(name)) return unsupported(`the prefix ${quote(name)}`, site);
  if (isLaterInstruction(name)) return laterInstruction(name, site);
  const { hint, repairs } = suggest(name, mnemonicsOf('nasm').spellings, site);
  return new SourceError(`there is no instruction ${quote(name)}${hint}`, site, undefined, repairs);
}

/** Reads from the first prefix or the mnemonic to the end of the line. */
export const parseInstruction = (cursor: TokenCursor): ParsedInstruction =>
  new InstructionParser(cursor).parse();
