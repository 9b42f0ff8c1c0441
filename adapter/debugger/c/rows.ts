// C values as rows of the Variables view.
import { errorMessage } from '../../common/format';
import { isSamePath } from '../../common/paths';
import { UserError } from '../../common/user-error';
import type { CompiledVariable } from '../../program/compiled';
import type { FileLine } from '../expressions/scope';
import type { Variable } from '../inspect/variable';
import { localsAt, variableTerm, type Viewpoint } from './evaluation/names';
import { valueOf } from './evaluation/term';
import type { FrameState } from './frames/frame-state';
import { formatValue, memberOf } from './values/format';
import {
  addressOf,
  inMemoryAt,
  isMissing,
  partOf,
  readScalar,
  Unavailable,
  type Value,
} from './values/place';
import { typeName } from './values/type-names';
import { isRecord, namedMembers, type PointerType, sizeIfKnown } from './values/types';

/** Listing them reads the debug information of every file. */
const MOST_SYMBOLS_LISTED = 5000;

const LONGEST_INLINE = 48;

/** Ready to take `.`, `->` or `[]`. */
const asOperand = (expression: string): string =>
  /^[\w:]+(?:(?:\.|->)\w+|\[\w+\])*$/.test(expression) ? expression : `(${expression})`;

function isSame(
  { name, definition: a }: CompiledVariable,
  { name: other, definition: b }: CompiledVariable,
): boolean {
  return name === other && a !== undefined && a.line === b?.line && a.column === b.column;
}

/** gcc may describe a variable of an inlined call twice, and only the later has a place. */
function listedLocals(viewpoint: Viewpoint): CompiledVariable[] {
  return localsAt(viewpoint).filter(
    (variable, index, all) =>
      variable.name !== '__func__' && !all.slice(index + 1).some((later) => isSame(later, variable)),
  );
}

export function localRows(viewpoint: Viewpoint, frame: FrameState): Variable[] {
  const locals = listedLocals(viewpoint);
  return locals.map((variable, index) => {
    const hiding = locals.slice(index + 1).filter(({ name }) => name === variable.name).length;
    const name = hiding > 0 ? `${variable.name} (hidden${hiding > 1 ? ` ${hiding}` : ''})` : variable.name;
    return variableRow(name, variable, frame, hiding === 0);
  });
}

/** For an editor to draw beside each declaration that has been passed. One that has not holds only what was there. */
export function declaredValues(
  viewpoint: Viewpoint,
  frame: FrameState,
  now: FileLine,
): (FileLine & { text: string })[] {
  return listedLocals(viewpoint).flatMap((variable) => {
    const { name, definition, isArgument } = variable;
    if (!definition || !isSamePath(definition.file, now.file) || (!isArgument && definition.line >= now.line))
      return [];
    const { value } = variableRow(name, variable, frame, true);
    const shown = value.length > LONGEST_INLINE ? `${value.slice(0, LONGEST_INLINE)}…` : value;
    return value.startsWith('<') ? [] : { ...definition, text: `${name} = ${shown}` };
  });
}

/** Those of the frame's own file, then the rest by name. */
export function globalRows(viewpoint: Viewpoint, frame: FrameState): Variable[] {
  const { program, offset } = viewpoint;
  const own = offset === undefined ? [] : program.info.unitVariables(offset);
  const symbols = program.listing.debugInfo.symbols.filter(
    (each) => each.size && !program.isCode(each.offset),
  );
  const others = (symbols.length > MOST_SYMBOLS_LISTED ? [] : symbols)
    .map(({ name }) => name)
    .sort()
    .flatMap((name) => program.info.findVariable(name, offset) ?? []);
  const byName = new Map<string, CompiledVariable>();
  for (const variable of [...own, ...others])
    if (!byName.has(variable.name)) byName.set(variable.name, variable);
  const hidden = new Set(localsAt(viewpoint).map(({ name }) => name));
  return [...byName].map(([name, variable]) => variableRow(name, variable, frame, !hidden.has(name)));
}

/** One variable that cannot be read must not hide the others. */
function variableRow(
  name: string,
  variable: CompiledVariable,
  frame: FrameState,
  isVisible: boolean,
): Variable {
  const expression = isVisible ? variable.name : undefined;
  try {
    return valueRow(name, valueOf(variableTerm(variable), frame), frame, expression);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return {
      name,
      expression,
      value: `<${error instanceof Unavailable ? error.reason : errorMessage(error)}>`,
    };
  }
}

export function valueRow(name: string, value: Value, frame: FrameState, expression?: string): Variable {
  const { space } = frame;
  const type = space.program.resolve(value.type);
  const own = addressOf(value.place);
  const target = type.kind === 'pointer' ? targetOfPointer(value, type, frame) : undefined;
  const address = target ? addressOf(target.place) : own;
  return {
    name,
    expression,
    get value() {
      return formatValue(value, space);
    },
    type: typeName(value.type),
    address,
    data: { ...value, frame },
    ...(target ? behindPointer(name, target, frame, expression) : partsOf(value, frame, expression, '.')),
  };
}

/** The value of an expression, which may have been worked out from arguments as they were at the call. */
export function formatResult(value: Value, { space, argumentsAtCall }: FrameState): string {
  const used = value.place.isAtCall ? [] : [...argumentsAtCall];
  return formatValue(value, space) + (used.length > 0 ? ` (using ${used.join(', ')} at the call)` : '');
}

/** Undefined for a null pointer, and for one whose value is not known. */
function targetOfPointer({ place }: Value, type: PointerType, { space }: FrameState): Value | undefined {
  try {
    const pointer = readScalar(space, place, type) as bigint;
    const isCode = space.program.resolve(type.target).kind === 'function';
    return pointer === 0n
      ? undefined
      : { type: type.target, place: inMemoryAt(space.linearOf(pointer, isCode)) };
  } catch (error) {
    if (error instanceof Unavailable) return undefined;
    throw error;
  }
}

type Parts = Pick<Variable, 'children' | 'elements'>;

function behindPointer(name: string, target: Value, frame: FrameState, expression?: string): Parts {
  const type = frame.space.program.resolve(target.type);
  if (isRecord(type)) return partsOf(target, frame, expression, '->');
  if (sizeIfKnown(type) === undefined) return {};
  return { children: () => [valueRow(`*${name}`, target, frame, expression && `*${asOperand(expression)}`)] };
}

function partsOf(value: Value, frame: FrameState, expression: string | undefined, operator: string): Parts {
  const type = frame.space.program.resolve(value.type);
  const row = (name: string, part: Value, suffix: string): Variable =>
    valueRow(name, part, frame, expression && asOperand(expression) + suffix);
  if (isMissing(value.place)) return {};
  if (isRecord(type) && type.members.length > 0) {
    return {
      children: () =>
        namedMembers(type).map((each) => row(each.name, memberOf(value, each), operator + each.name)),
    };
  }
  const size = type.kind === 'array' ? sizeIfKnown(type.element) : undefined;
  if (type.kind !== 'array' || !type.count || size === undefined) return {};
  const at = (index: number): Variable =>
    row(`[${index}]`, { type: type.element, place: partOf(value.place, index * size, size) }, `[${index}]`);
  return { elements: { count: type.count, at } };
}
