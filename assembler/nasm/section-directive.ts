import { quote, type Site, SourceError } from '../diagnostics';
import type { SectionFlags } from '../layout/sections';
import type { MacroCalls } from '../source/mapped-text';
import { TokenCursor } from './cursor';
import type { Pass } from './pass';
import type { NasmSection } from './sections';
import { parseOperand } from './operand';
import { isOther, SPACE, textOfTokens, type Token, TokenSite, withoutSpaces } from './tokens';

type Attribute = (section: NasmSection, pass: Pass) => void;

/** Spaces part the words, except in the brackets of an attribute's value. */
function splitWords(tokens: readonly Token[]): Token[][] {
  const words: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    const isValue = isOther(words[words.length - 1][1], '=');
    if (isValue) depth += Number(isOther(token, '(')) - Number(isOther(token, ')'));
    if (token === SPACE && depth <= 0) words.push([]);
    else words[words.length - 1].push(token);
  }
  return words.filter((word) => word.length > 0);
}

export function checkBoundary(boundary: bigint, site: Site): bigint {
  if (boundary > 0n && (boundary & (boundary - 1n)) === 0n) return boundary;
  throw new SourceError(`an alignment must be a power of two, not ${boundary}`, site);
}

const PAIRS = [
  ['start', 'align', 'follows'],
  ['vstart', 'valign', 'vfollows'],
] as const;

function checkPlacing({ placing }: NasmSection, site: Site): void {
  for (const [start, align, follows] of PAIRS) {
    const address = placing[start];
    if (address === undefined) continue;
    if (placing[follows]) throw new SourceError(`a section cannot have both ${start} and ${follows}`, site);
    if (address % (placing[align] ?? 1n) !== 0n)
      throw new SourceError(`this section's ${start} is not a multiple of its ${align}`, site);
  }
}

function placingAttribute(key: string, value: Token[], site: Site): Attribute | undefined {
  if (key === 'follows' || key === 'vfollows')
    return ({ placing }) => void (placing[key] = textOfTokens(value));
  if (key !== 'start' && key !== 'vstart' && key !== 'align' && key !== 'valign') return undefined;
  const cursor = new TokenCursor(withoutSpaces(value), site.calls);
  const operand = parseOperand(cursor);
  cursor.expectEnd();
  return (section, pass) => {
    const number = pass.criticalNumber(operand);
    if (key === 'align' || key === 'valign') {
      // In an ELF section the stated alignment replaces the usual one.
      if (section.placing.align === undefined) section.shared.alignment = 1;
      return section.raiseAlignment(key, checkBoundary(number, site));
    }
    if ((section.placing[key] ?? number) !== number)
      throw new SourceError(`this section has another ${key} already`, site);
    section.placing[key] = number;
  };
}

const ELF_FLAGS = new Map<string, keyof SectionFlags>([
  ['alloc', 'allocated'],
  ['exec', 'executable'],
  ['write', 'writable'],
]);

function parseAttribute(word: Token[], calls: MacroCalls): Attribute {
  const site = new TokenSite(word, 0, word.length, calls);
  const text = textOfTokens(word).toLowerCase();
  if (text === 'progbits' || text === 'nobits')
    return (section) => section.setType(text === 'progbits', site);
  const key = word[0].text.toLowerCase();
  const placing =
    isOther(word[1], '=') && word.length > 2 ? placingAttribute(key, word.slice(2), site) : undefined;
  const flag = ELF_FLAGS.get(text.replace(/^no/, ''));
  return (section, pass) => {
    if (placing && (!section.isElf || key === 'align')) {
      placing(section, pass);
      checkPlacing(section, site);
    } else if (flag && section.isElf) section.shared.flags[flag] = !text.startsWith('no');
    else
      pass.warn(
        'other',
        `${quote(textOfTokens(word))} is no attribute of a section here, and is ignored`,
        site,
      );
  };
}

/** What follows `[section`, with its spaces. */
export function parseSection(tokens: readonly Token[], word: Token, calls: MacroCalls): (pass: Pass) => void {
  const [name, ...words] = splitWords(tokens);
  if (!name) throw new SourceError('a section needs a name', new TokenSite([word], 0, 1, calls));
  const site = new TokenSite(name, 0, name.length, calls);
  const attributes = words.map((attribute) => parseAttribute(attribute, calls));
  const text = textOfTokens(name);
  return (pass) => {
    const section = pass.sections.named(text, site);
    pass.space = section;
    for (const attribute of attributes) attribute(section, pass);
    section.typeIsFixed = true;
  };
}
