import { bytesOfInteger } from '../../common/bytes';
import type { CompiledVariable, FrameReader, ValuePiece } from '../compiled';
import { type DataType, storageSize } from '../data-types';
import { linkAddress, type SourceLocation } from '../debug-info';
import { lazy } from '../lazy';
import type { Layout } from '../linked/layout';
import { AT, OP, TAG } from './constants';
import type { Entry } from './entry';
import { evaluateLocation, type Surroundings } from './expression';
import { BLOCK_FORMS } from './forms';
import { readList } from './lists';
import { isCall, type Scope } from './scope-tree';

/** What a variable needs to know of its file. */
export interface VariableSurroundings {
  layout: Layout;
  typeOf(entry: Entry): DataType;
  definitionOf(entry: Entry): SourceLocation | undefined;
}

/** The function whose stack frame a variable lives in. */
export interface FrameOwner {
  surroundings(offset: number, frame: FrameReader): Surroundings;
  /** Whether a location that is given for the whole function holds at this byte. */
  isSettled(expression: Uint8Array, offset: number, isArgument: boolean): boolean;
}

const LARGEST_CONSTANT = 16;
/** What linkers write as the address of something that they have left out. */
const TOMBSTONES = [-1, -2, 0xffffffff, 0xfffffffe];

export const hasLocationList = (entry: Entry, name = AT.location): boolean =>
  entry.has(name) && !entry.block(name);

/** An attribute that is one expression, or a list of them. Gives the expression for a byte of the code. */
export function expressionFinder(
  entry: Entry,
  name: number,
  layout: Layout,
): (offset: number) => Uint8Array | undefined {
  const attribute = entry.attribute(name);
  if (!attribute || BLOCK_FORMS.includes(attribute.form)) return lazy(() => entry.block(name));
  const list = lazy(() => readList(entry.unit, attribute, 'locations'));
  return (offset) => {
    const address = linkAddress(layout, offset);
    const cut = (value: number) => (layout.addressSize === 4 && value < 0 ? value >>> 0 : value);
    const found = list().find(
      ({ start, end }) => cut(start) <= address && address - cut(start) < end - start,
    );
    return (found ?? list().find(({ start }) => start === -Infinity))?.expression;
  };
}

export function surroundingsWithoutFrame(frame: FrameReader, layout: Layout): Surroundings {
  return {
    register: (number) => frame.register(number),
    registerAtEntry: (number) => frame.registerAtEntry(number),
    read: (address, length) => frame.read(address, length),
    frameBase: () => undefined,
    frameAddress: () => undefined,
    isLinked: (address) =>
      address === 0 ? layout.offsetOf(0) !== undefined && !layout.isCodeAt(0) : !TOMBSTONES.includes(address),
  };
}

export function variableOf(entry: Entry, file: VariableSurroundings, owner?: FrameOwner): CompiledVariable {
  const { layout } = file;
  const placed = entry.holderOf(AT.location) ?? entry;
  const fixed = placed.block(AT.location);
  const isStatic = fixed !== undefined && isFixedAddress(fixed, placed.unit.addressSize);
  const isArgument = entry.tag === TAG.formalParameter;
  const type = lazy(() => file.typeOf(entry));
  const expressionAt = expressionFinder(placed, AT.location, layout);
  return {
    name: entry.name ?? '',
    isArgument,
    isStatic: isStatic || !owner,
    get type() {
      return type();
    },
    get definition() {
      return file.definitionOf(entry);
    },
    locate(offset, frame) {
      if (!placed.has(AT.location)) return constantOf(entry, type());
      const expression = expressionAt(offset);
      if (!expression || (fixed && !isStatic && owner?.isSettled(fixed, offset, isArgument) === false))
        return [];
      return evaluateLocation(
        expression,
        placed.unit,
        owner?.surroundings(offset, frame) ?? surroundingsWithoutFrame(frame, layout),
      );
    },
  };
}

function isFixedAddress(expression: Uint8Array, addressSize: number): boolean {
  if (expression[0] === OP.addr) return expression.length === 1 + addressSize;
  return expression[0] === OP.addrx && expression.findIndex((byte) => byte < 0x80) === expression.length - 1;
}

function constantOf(variable: Entry, type: DataType): ValuePiece[] {
  const entry = variable.holderOf(AT.constValue);
  if (!entry) return [];
  const number = entry.exactNumber(AT.constValue);
  const text = entry.string(AT.constValue);
  const size = storageSize(type);
  let bytes = text === undefined ? entry.block(AT.constValue) : new TextEncoder().encode(`${text}\0`);
  if (number !== undefined && size > 0 && size <= LARGEST_CONSTANT) bytes = bytesOfInteger(number, size);
  return bytes ? [{ kind: 'value', bytes }] : [];
}

const isVariable = (entry: Entry): boolean =>
  (entry.tag === TAG.variable || entry.tag === TAG.formalParameter) &&
  !(entry.reference(AT.abstractOrigin) ?? entry).flag(AT.declaration) &&
  Boolean(entry.name);

const DEEPEST_BLOCK = 32;

/** Those in its blocks without code count as its own. */
function childVariables(entry: Entry, depth = 0): Entry[] {
  return entry.children().flatMap((child) => {
    const isBare = child.tag === TAG.lexicalBlock && !child.has(AT.lowPc) && !child.has(AT.ranges);
    if (isBare && depth < DEEPEST_BLOCK) return childVariables(child, depth + 1);
    return isVariable(child) ? child : [];
  });
}

const originOf = (entry: Entry): number | undefined => entry.reference(AT.abstractOrigin)?.key;

/** Also those of the blocks within it. */
const allVariables = ({ entry, inner }: Scope): Entry[] => [
  ...childVariables(entry),
  ...inner.flatMap((scope) => (isCall(scope) ? [] : allVariables(scope))),
];

/** In the order of the source. An inlined copy may lack some of the original's, which the optimiser has dropped. */
export function variableEntries(scope: Scope): Entry[] {
  const own = childVariables(scope.entry);
  const declared = scope.entry.reference(AT.abstractOrigin)?.children().filter(isVariable) ?? [];
  if (declared.length === 0) return own;
  const copies = new Map(own.map((each) => [originOf(each), each]));
  const copied = new Set(allVariables(scope).map(originOf));
  return [
    ...new Set([
      ...declared.flatMap((each) => copies.get(each.key) ?? (copied.has(each.key) ? [] : each)),
      ...own,
    ]),
  ];
}
