import { quote, SourceError, unsupported } from '../diagnostics';
import { hex } from '../hex';
import type { MacroCalls } from '../source/mapped-text';
import { suggest } from '../spelling';
import { TokenCursor } from './cursor';
import { DEFAULT_FLOAT_MODE } from './floats';
import { cpuLevel } from './instruction';
import type { Pass } from './pass';
import { checkBoundary, parseSection } from './section-directive';
import { parseOperand } from './operand';
import { isNumber, soleBase } from './sum';
import { isOther, siteOf, skipSpaces, textOfTokens, type Token, withoutSpaces } from './tokens';

type Action = (pass: Pass) => void;

/** The cursor stands after the directive's name. `spaced` is the same tokens with their spaces. */
type Primitive = (cursor: TokenCursor, spaced: readonly Token[]) => Action;

const NOTHING: Action = () => {};

const restOf = ({ tokens, index }: TokenCursor): string => textOfTokens(tokens.slice(index)).toLowerCase();

function lastOperand(cursor: TokenCursor) {
  const operand = parseOperand(cursor);
  cursor.expectEnd();
  return operand;
}

/** What follows the name, such as `:function`, is only for an object file. */
function declaration(declare: (token: Token, pass: Pass) => void): Primitive {
  return (cursor) => {
    const name = cursor.peek();
    if (name?.kind !== 'name') throw cursor.expected('the name of a symbol');
    cursor.next();
    if (!cursor.sees(':')) cursor.expectEnd();
    return (pass) => declare(name, pass);
  };
}

const external = declaration((token, { labels }) => labels.declareExternal(token));
const section: Primitive = (cursor, spaced) => parseSection(spaced, cursor.tokens[0], cursor.calls);

/** They concern files that we do not write, or the names in an object file. */
const IGNORED =
  'map list debug pragma osabi prefix suffix postfix gprefix gsuffix gpostfix lprefix lsuffix lpostfix';

const PRIMITIVES: Readonly<Record<string, Primitive>> = {
  ...Object.fromEntries(IGNORED.split(' ').map((name) => [name, () => NOTHING])),
  section,
  segment: section,
  extern: external,
  required: external,
  global: declaration((token, { labels }) => void (labels.mention(token).named.current.binding = 'global')),
  static: declaration((token, { labels }) => void labels.mention(token)),
  common(cursor) {
    const name = cursor.peek();
    if (name?.kind !== 'name') throw cursor.expected('the name of a symbol');
    return (pass) => {
      if (!pass.sections.isElf)
        throw new SourceError('a flat binary has no common variables; use resb', cursor.rest());
      pass.labels.declareExternal(name);
    };
  },
  bits(cursor) {
    const bits = parseInt(restOf(cursor), 10);
    if (bits !== 16 && bits !== 32 && bits !== 64) throw cursor.expected('16, 32 or 64');
    return (pass) => void (pass.bits = bits);
  },
  cpu(cursor) {
    const names = restOf(cursor).split(',');
    const levels = names.filter((name) => !/^[-+*]?(no)?(e|late)?vex$/.test(name)).map(cpuLevel);
    if (levels.includes(undefined)) throw cursor.expected('a processor, such as 8086, 386 or x64');
    return (pass) => void (pass.cpu = levels.at(-1) ?? pass.cpu);
  },
  default(cursor) {
    const word = cursor.peekWord();
    if (word === 'bnd') throw unsupported('default bnd', cursor.rest());
    if (word === 'nobnd') return NOTHING;
    if (word !== 'rel' && word !== 'abs') throw cursor.expected('rel or abs');
    return (pass) => void (pass.defaultRel = word === 'rel');
  },
  float(cursor) {
    const word = restOf(cursor);
    if (word === 'default') return (pass) => void (pass.floatMode = DEFAULT_FLOAT_MODE);
    if (word === 'daz' || word === 'nodaz')
      return (pass) => void (pass.floatMode = { ...pass.floatMode, flush: word === 'daz' });
    if (word === 'near' || word === 'up' || word === 'down' || word === 'zero')
      return (pass) => void (pass.floatMode = { ...pass.floatMode, rounding: word });
    throw cursor.expected('daz, nodaz, near, up, down, zero or default');
  },
  warning(cursor) {
    const argument = restOf(cursor);
    return (pass) => pass.warnings.control(argument);
  },
  org(cursor) {
    const operand = lastOperand(cursor);
    return (pass) => {
      if (pass.sections.isElf)
        throw new SourceError('org is for a flat binary; an ELF file is placed by its linker', operand.site);
      const origin = pass.criticalNumber(operand);
      if ((pass.origin ?? origin) !== origin) {
        const advice = 'to move on within the program, pad with times';
        throw new SourceError(`the origin is ${hex(pass.origin!)} already; ${advice}`, operand.site);
      }
      pass.origin = origin;
    };
  },
  absolute(cursor) {
    const { value, site } = lastOperand(cursor);
    return (pass) => {
      const origin = pass.evaluate(value);
      if (!isNumber(origin) && (!soleBase(origin) || origin.registers.length > 0))
        throw new SourceError('absolute needs a number or an address that is known by this line', site);
      pass.space = { origin, offset: 0, section: undefined };
    };
  },
  sectalign(cursor) {
    const operand = lastOperand(cursor);
    return (pass) => {
      const boundary = checkBoundary(pass.criticalNumber(operand), operand.site);
      pass.space.section?.raiseAlignment('align', boundary);
    };
  },
};

/** A directive in square brackets. NASM does not look at what follows the first `]`. */
export function parsePrimitive(tokens: readonly Token[], calls: MacroCalls): Action {
  const open = skipSpaces(tokens, 0);
  const close = tokens.findIndex((token) => isOther(token, ']'));
  const inside = tokens.slice(open + 1, Math.max(close, 0));
  const [word] = withoutSpaces(inside);
  if (!word) throw new SourceError('expected a directive and a ] after this [', siteOf(tokens[open], calls));
  const name = word.text.toLowerCase();
  if (Object.hasOwn(PRIMITIVES, name))
    return PRIMITIVES[name](
      new TokenCursor(withoutSpaces(inside), calls, 1),
      inside.slice(inside.indexOf(word) + 1),
    );
  const site = siteOf(word, calls);
  const { hint, repairs } = suggest(word.text, Object.keys(PRIMITIVES), site);
  throw new SourceError(`there is no directive ${quote(word.text)}${hint}`, site, undefined, repairs);
}
