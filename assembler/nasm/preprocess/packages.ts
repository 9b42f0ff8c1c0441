import { quote, unsupported } from '../../diagnostics';
import { tokenize } from '../lexer';
import { unquote } from '../strings';
import { NOWHERE, Slot, textOfTokens, type Token, withoutSpaces } from '../tokens';
import { newDefine } from './defines';
import type { StandardBody } from './macros';
import { noOps } from './no-ops';
import { addAlias } from './standard-defines';
import { addStandardMacros, alignment, compose, setDefine } from './standard-macros';
import type { State } from './state';

const text = (body: string): Token[] => tokenize(body, NOWHERE, true);

function addName(name: string, body: string, state: State, ignoresCase: boolean): void {
  state.defines.add({ ...newDefine(name, text(body)), ignoresCase });
}

/** `name(x)` for `__?operator?__(x)`. */
function addOperator(name: string, operator: string, state: State, ignoresCase: boolean): void {
  const body = [...text(`__?${operator}?__(`), new Slot(text('x')[0], 0), ...text(')')];
  state.defines.add({ ...newDefine(name, body, [{}]), ignoresCase });
}

function numberedRegisters(state: State): void {
  const add = (name: string, register: string) => addName(name, register, state, true);
  ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'].forEach((word, number) => {
    const low = `${word.replace('x', '')}l`;
    const names = { '': `r${word}`, d: `e${word}`, w: word, b: low, l: low };
    for (const [ending, register] of Object.entries(names)) add(`r${number}${ending}`, register);
    if (number < 4) add(`r${number}h`, `${word[0]}h`);
    add(`r${number + 8}l`, `r${number + 8}b`);
  });
}

function floats(state: State): void {
  for (const [name, meaning] of Object.entries({ Inf: 'Infinity', NaN: 'QNaN', QNaN: 'QNaN', SNaN: 'SNaN' }))
    addName(name, `__?${meaning}?__`, state, false);
  for (const name of 'float8 float16 bfloat16 float32 float64 float80m float80e float128l float128h'.split(
    ' ',
  ))
    addOperator(name, name, state, false);
  const bfloats: StandardBody = (operands, use) =>
    operands.map((value) => compose(use, 'dw __?bfloat16?__(', value, ')'));
  addStandardMacros({ 'bf16 1 Infinity': bfloats }, state);
}

function logarithms(state: State): void {
  const operators = { '': 'e', e: 'e', w: 'w', fw: 'w', f: 'f', c: 'c', cw: 'cw' };
  for (const [ending, operator] of Object.entries(operators))
    addOperator(`ilog2${ending}`, `ilog2${operator}`, state, true);
}

/** By mode, the most padding that is run through, not jumped over. */
const JUMP_THRESHOLDS = new Map(Object.entries({ generic: '8', nop: '16', k7: '16', k8: '16', p6: '16' }));

function smartAlignment(state: State): void {
  let [mode, threshold]: [string, readonly Token[]] = ['generic', text('8')];
  let lengthMode = mode;
  setDefine(state.defines, '__?ALIGNMODE?__', text(mode));
  addAlias('ALIGNMODE', state);
  const macros: Record<string, StandardBody> = {
    'alignmode 1 2'([name = [], limit], use) {
      const wanted = textOfTokens(name).toLowerCase();
      const usual = JUMP_THRESHOLDS.get(wanted);
      if (!usual) throw state.error('alignmode takes generic, nop, k7, k8 or p6', name[0] ?? use);
      mode = wanted;
      if (mode !== 'k7') lengthMode = mode;
      threshold =
        limit && textOfTokens(limit).toLowerCase() === 'nojmp' ? text('-1') : (limit ?? text(usual));
      setDefine(state.defines, '__?ALIGNMODE?__', compose(use, name, ',', threshold));
      return [];
    },
    'align 1 2+'([boundary = [], filler], use) {
      const [lines, count] = alignment(boundary, use, state);
      if (filler) return [...lines, compose(use, 'times ', count, ' ', filler)];
      const limit = threshold.map((token) => token.standingFor(use));
      const size = state.number(count, use);
      if (!state.number(compose(use, limit, ` != -1 && ${size} > `, limit), use))
        return [...lines, compose(use, `db ${noOps(mode, lengthMode, state.host.bits, Number(size))}`)];
      const end = `..@${state.nextId}.alignend`;
      return [
        ...lines,
        compose(use, `jmp ${end}`),
        compose(use, 'times ', count, ' nop'),
        compose(use, `${end}:`),
      ];
    },
  };
  addStandardMacros(macros, state);
}

const PACKAGES = new Map(
  Object.entries({ altreg: numberedRegisters, fp: floats, ifunc: logarithms, smartalign: smartAlignment }),
);

export const isPackage = (name: string): boolean => PACKAGES.has(name) || name === 'masm';

export function readPackageName(rest: readonly Token[], word: Token, state: State): string {
  const [name] = withoutSpaces(rest);
  if (name?.kind !== 'name' && name?.kind !== 'string')
    throw state.error(`${word.text} needs the name of a package`, word);
  return (name.kind === 'name' ? name.text : unquote(name.text)).toLowerCase();
}

export function usePackage(name: string, word: Token, state: State): void {
  if (name === 'masm') throw unsupported("NASM's masm package", state.siteOf(word));
  const load = PACKAGES.get(name);
  if (!load)
    throw state.error(
      `there is no package ${quote(name)}; there are ${[...PACKAGES.keys()].join(', ')}`,
      word,
    );
  if (state.packages.has(name)) return;
  state.packages.add(name);
  setDefine(state.defines, `__?USE_${name.toUpperCase()}?__`, []);
  load(state);
}
