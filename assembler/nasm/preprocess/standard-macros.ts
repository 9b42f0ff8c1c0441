import { tokenizeFor } from '../lexer';
import { madeFor, textOfTokens, type Token } from '../tokens';
import { pushContext } from './context-directives';
import { type DefineTable, newDefine } from './defines';
import type { StandardBody } from './macros';
import type { State } from './state';

/** A line that stands for `use`, from text and from tokens that the user wrote. */
export const compose = (use: Token, ...parts: (string | readonly Token[])[]): Token[] =>
  parts.flatMap((part) => (typeof part === 'string' ? tokenizeFor(use, `${part}\0`).slice(0, -1) : part));

export function setDefine(table: DefineTable, name: string, body: readonly Token[]): void {
  for (const old of table.find(name)) table.remove(old);
  table.add(newDefine(name, body));
}

const primitive = (name: string, use: Token, operand: readonly Token[]): Token[] =>
  compose(use, `[${name} `, operand, ']');

const forwarding =
  (name: string): StandardBody =>
  (operands, use) =>
    operands.map((operand) => primitive(name, use, operand));

const forwardingAll = (names: string, counts: string): Record<string, StandardBody> =>
  Object.fromEntries(names.split(' ').map((name) => [`${name} ${counts}`, forwarding(name)]));

/** `__?SECT?__` remembers the directive, so that a macro can return to the section. */
const switching =
  (name: string): StandardBody =>
  ([operand = []], use, state) => {
    const line = primitive(name, use, operand);
    setDefine(state.defines, '__?SECT?__', line);
    return [line];
  };

export const ALIGN_UPDATES_SECTION = '__?SECTALIGN_ALIGN_UPDATES_SECTION?__';

/** The directive that aligns the section itself, unless that is turned off, and the count of bytes to skip. */
export function alignment(boundary: readonly Token[], use: Token, state: State): [Token[][], Token[]] {
  const updates = state.number([madeFor(use, 'name', ALIGN_UPDATES_SECTION)], use) !== 0n;
  if (updates) state.nextId++;
  const count = compose(use, '((', boundary, ') - ($-$$) % (', boundary, ')) % (', boundary, ')');
  return [updates ? [primitive('sectalign', use, boundary)] : [], count];
}

const align: StandardBody = ([boundary = [], filler], use, state) => {
  const [lines, count] = alignment(boundary, use, state);
  return [...lines, compose(use, 'times ', count, ' ', filler ?? 'nop')];
};

const alignRoom: StandardBody = (operands, use, state) => {
  if (operands[1]?.length) return align(operands, use, state);
  const [lines, count] = alignment(operands[0] ?? [], use, state);
  return [...lines, compose(use, 'resb ', count)];
};

const STRUCTURE = 'strucname';

/** The name that `struc` or `istruc` was given, and a label for the start of an instance. */
function openStructure(use: Token, opening: string, state: State): [name: readonly Token[], start: string] {
  const context = state.contexts.at(-1);
  const body = context?.defines.find(STRUCTURE)[0]?.body;
  if (!context || !body || typeof body === 'function')
    throw state.error(`this ${use.text} has no ${opening}`, use);
  return [body, `..@${context.id}.strucstart`];
}

function sizeSymbol(name: readonly Token[], use: Token): Token[] {
  return [madeFor(name[0] ?? use, 'name', `${textOfTokens(name)}_size`)];
}

function padTo(offset: readonly Token[], start: string, use: Token): Token[] {
  return compose(use, 'times (', offset, `) - ($ - ${start}) db 0`);
}

const STRUCTURES: Readonly<Record<string, StandardBody>> = {
  'struc 1 2'([name = [], base], use, state) {
    setDefine(pushContext('', state).defines, STRUCTURE, name);
    return [compose(use, '[absolute ', base ?? '0', ']'), compose(use, name, ':')];
  },
  'endstruc 0 0'(_, use, state) {
    const [name] = openStructure(use, 'struc', state);
    state.contexts.pop();
    return [compose(use, sizeSymbol(name, use), ' equ $ - ', name), compose(use, '__?SECT?__')];
  },
  'istruc 1 1'([name = []], use, state) {
    setDefine(pushContext('', state).defines, STRUCTURE, name);
    return [compose(use, `${openStructure(use, 'istruc', state)[1]}:`)];
  },
  'at 1 2+'([field = [], content = []], use, state) {
    const [name, start] = openStructure(use, 'istruc', state);
    const [first, ...others] = field;
    // A field named `.size` belongs to the structure, whatever label came last.
    const member =
      first?.text[0] === '.' ? [first.renamed(textOfTokens(name) + first.text), ...others] : field;
    const padding = padTo(compose(use, member, ' - ', name), start, use);
    return content.length > 0 ? [padding, content] : [padding];
  },
  'iend 0 0'(_, use, state) {
    const [name, start] = openStructure(use, 'istruc', state);
    state.contexts.pop();
    return [padTo(sizeSymbol(name, use), start, use)];
  },
};

function noteFloatSetting(setting: string, use: Token, { defines }: State): void {
  const set = (name: string, value: string) => setDefine(defines, name, compose(use, value));
  if (/^(no)?daz$|^default$/.test(setting)) set('__?FLOAT_DAZ?__', setting === 'daz' ? 'daz' : 'nodaz');
  if (/^(near|up|down|zero|default)$/.test(setting))
    set('__?FLOAT_ROUND?__', setting.replace('default', 'near'));
}

/** Keys are the name and the least and most arguments; after a `+` the last takes the rest of the line. */
export const STANDARD_MACROS: Readonly<Record<string, StandardBody>> = {
  ...STRUCTURES,
  'section 1 1+': switching('section'),
  'segment 1 1+': switching('segment'),
  'absolute 1 1+': switching('absolute'),
  'align 1 2+': align,
  'alignb 1 2+': alignRoom,
  'sectalign 1 1+'([operand = []], use, state) {
    const setting = ['off', 'on'].indexOf(textOfTokens(operand).toLowerCase());
    if (setting < 0) return [primitive('sectalign', use, operand)];
    setDefine(state.defines, ALIGN_UPDATES_SECTION, compose(use, String(setting)));
    return [];
  },
  'float 1 Infinity'(operands, use, state) {
    for (const operand of operands) noteFloatSetting(textOfTokens(operand).toLowerCase(), use, state);
    return forwarding('float')(operands, use, state);
  },
  'org 1 1': forwarding('org'),
  ...forwardingAll('bits cpu default', '1 1+'),
  ...forwardingAll('extern required global static common', '1 Infinity'),
  'use16 0 0': (_, use) => [compose(use, '[bits 16]')],
  'use32 0 0': (_, use) => [compose(use, '[bits 32]')],
  'use64 0 0': (_, use) => [compose(use, '[bits 64]')],
};

export function addStandardMacros(bodies: Readonly<Record<string, StandardBody>>, state: State): void {
  for (const [signature, body] of Object.entries(bodies)) {
    const [name, least, most] = signature.split(' ');
    state.macros.add({
      name,
      least: Number(least),
      most: parseFloat(most),
      greedy: most.endsWith('+'),
      defaults: [],
      ignoresCase: true,
      body,
      recursive: false,
      takesLabel: false,
      running: 0,
      record: undefined,
    });
  }
}
