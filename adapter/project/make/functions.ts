import { withoutExtension } from '../../common/paths';
import { findFiles, type Folder } from './folder';
import { shellOutput } from './shell-output';
import {
  directoryPart,
  filePart,
  matchesGlob,
  matchStem,
  splitWords,
  substitutePattern,
  UNKNOWN,
} from './words';

const eachWord = (text: string, change: (word: string) => string): string =>
  splitWords(text).map(change).join(' ');
const keepWords = (text: string, test: (word: string) => boolean): string =>
  splitWords(text).filter(test).join(' ');

/** GNU make's text functions, on expanded arguments. */
export function applyFunction(name: string, [a = '', b = '', c = '']: string[], folder: Folder): string {
  const patterns = splitWords(a);
  const isListed = (word: string) => patterns.some((pattern) => matchStem(pattern, word) !== undefined);
  switch (name) {
    case 'subst':
      return a === '' ? c + b : c.split(a).join(b);
    case 'patsubst':
      return eachWord(c, (word) => substitutePattern(a.trim(), b.trim(), word));
    case 'strip':
      return patterns.join(' ');
    case 'sort':
      return [...new Set(patterns)].sort().join(' ');
    case 'firstword':
      return patterns[0] ?? '';
    case 'lastword':
      return patterns.at(-1) ?? '';
    case 'word':
      return splitWords(b)[Number(a) - 1] ?? '';
    case 'findstring':
      return b.includes(a) ? a : '';
    case 'filter':
      return keepWords(b, isListed);
    case 'filter-out':
      return keepWords(b, (word) => !isListed(word));
    case 'addprefix':
      return eachWord(b, (word) => a.trim() + word);
    case 'addsuffix':
      return eachWord(b, (word) => word + a.trim());
    case 'basename':
      return eachWord(a, withoutExtension);
    case 'dir':
      return eachWord(a, (word) => directoryPart(word) || './');
    case 'notdir':
      return eachWord(a, filePart);
    case 'abspath':
    case 'realpath':
      return eachWord(a, (word) => folder.resolve(word));
    case 'wildcard':
      return patterns.flatMap((pattern) => findFiles(pattern, folder)).join(' ');
    case 'if':
      return a.trim() ? b : c;
    case 'or':
      return a.trim() || b.trim() || c.trim();
    case 'info':
    case 'warning':
    case 'error':
    case 'eval':
      return '';
    case 'shell':
      return shellOutput(a, folder);
    default:
      return UNKNOWN;
  }
}

/** One of BSD make's `${NAME:modifier}`, or both makes' `:from=to`. */
export function applyModifier(modifier: string, value: string | undefined): string | undefined {
  const text = value ?? '';
  const argument = modifier.slice(1);
  const equals = modifier.indexOf('=');
  if (modifier.startsWith('U')) return value ?? argument;
  if (modifier.startsWith('M')) return keepWords(text, (word) => matchesGlob(argument, word));
  if (modifier.startsWith('N')) return keepWords(text, (word) => !matchesGlob(argument, word));
  if (modifier === 'T') return eachWord(text, filePart);
  if (modifier === 'H') return eachWord(text, (word) => directoryPart(word).slice(0, -1) || '.');
  if (modifier === 'R') return eachWord(text, withoutExtension);
  if (modifier === 'tl') return text.toLowerCase();
  if (modifier === 'tu') return text.toUpperCase();
  if (modifier === 'tA') return text;
  if (equals < 0) return text && UNKNOWN;
  const [from, to] = [modifier.slice(0, equals), modifier.slice(equals + 1)];
  const anyStart = from.includes('%') ? '' : '%';
  return eachWord(text, (word) => substitutePattern(anyStart + from, anyStart + to, word));
}
