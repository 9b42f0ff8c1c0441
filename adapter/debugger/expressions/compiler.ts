import type { Machine, SegmentName } from '../../../emulator';
import { hex } from '../../common/format';
import { UserError } from '../../common/user-error';
import { type DebugSymbol, linkAddress } from '../../program/debug-info';
import type { Listing } from '../../sourcemap/listing';
import { selectorBase } from '../../x86/descriptors';
import { readNumber } from '../../x86/linear-memory';
import type { Notation } from '../../x86/notation';
import { findRegister, isSegment, readRegister, type RegisterView } from '../../x86/registers';
import { BINARY, type Reader, UNARY } from './operators';
import { type BracketsNode, type Node, type OperandNode, parseExpression } from './parser';

/** An expression, ready to be read many times. */
export interface Compiled {
  read: Reader;
  /** In bits, where the value has a width of its own. */
  width?: number;
  register?: RegisterView;
  /** For a value in memory, its linear address. */
  address?: Reader;
  /** For a symbol, the linear address that it stands for. */
  place?: Reader;
  symbol?: { symbol: DebugSymbol; listing: Listing };
}

export interface Scope {
  machine: Machine;
  /** Whose symbols are visible, in order of preference. */
  listings: readonly Listing[];
  /** Names such as `vector` in an exception filter's condition. */
  locals?: ReadonlyMap<string, Reader>;
  /** How the line that the expression is about is written. */
  notation: Notation;
  /** The expression was taken from that line, as for a hover, and was not typed. */
  isFromSource: boolean;
  /** The offset of that line in the first listing, for NASM's `$` and its local labels. */
  offset?: number;
  /** Where a label's bytes are now. */
  addressOfLabel(listing: Listing, label: DebugSymbol): number;
  /** In bytes. An operand has no width of its own: it takes its instruction's. */
  operandSize(base: string | undefined, displacement: number): number;
}

export function compileExpression(text: string, scope: Scope): Compiled {
  return compile(parseExpression(text, scope), scope);
}

function compile(node: Node, scope: Scope): Compiled {
  const reader = (child: Node): Reader => compile(child, scope).read;
  switch (node.kind) {
    case 'number':
      return { read: () => node.value };
    case 'name':
      return compileName(node.name, scope);
    case 'unary':
      if (node.operator === '$') return compile(node.operand, scope);
      return { read: UNARY[node.operator](reader(node.operand)) };
    case 'binary':
      return { read: BINARY[node.operator](reader(node.left), reader(node.right)) };
    case 'choice': {
      const [test, yes, no] = [node.test, node.yes, node.no].map(reader);
      return { read: () => (test() !== 0 ? yes() : no()) };
    }
    case 'far': {
      const base = compileSegment(compile(node.segment, scope), scope.machine);
      const offset = reader(node.offset);
      return { read: () => (base() + offset()) >>> 0 };
    }
    case 'memory': {
      const place = compile(node.address, scope);
      const address = node.address.kind === 'operand' ? place.address : undefined;
      return inMemory(scope.machine, address ?? place.read, node.size);
    }
    case 'operand':
      return compileOperand(node, scope);
    case 'brackets':
      return compileBrackets(node, scope);
  }
}

/** A symbol hides a register of the same name, as it does in the source; `%` gets the register. */
function compileName(written: string, scope: Scope): Compiled {
  const { machine, listings, locals } = scope;
  const name = fullName(written, scope);
  const local = locals?.get(name) ?? locals?.get(findRegister(name)?.name ?? name);
  if (local) return { read: local };
  const register = findRegister(name);
  // A symbol of the bundled code must not hide a register from someone who has never seen it.
  for (const listing of register ? listings.slice(0, 1) : listings) {
    const symbol = listing.debugInfo.symbols.find((each) => each.name === name);
    if (symbol)
      return {
        read: () => symbol.value,
        symbol: { symbol, listing },
        place: () => scope.addressOfLabel(listing, symbol),
      };
  }
  if (name === '.') return { read: () => machine.cpu.linearPc };
  if (name === '$' || name === '$$') return compileDollar(name, scope);
  if (!register) throw new UserError(`There is no register or symbol called '${written}'.`);
  return { read: () => readRegister(machine.cpu, register), width: register.width, register };
}

/** In NASM, `.loop` belongs to the last label before it that is not local itself. */
function fullName(name: string, { notation, listings, offset }: Scope): string {
  if (notation !== 'nasm' || !/^\.[^.]/.test(name) || offset === undefined) return name;
  const { labels, debugInfo } = listings[0];
  const isDefined = (full: string): boolean => debugInfo.symbols.some((symbol) => symbol.name === full);
  const parents = labels.filter((label) => label.offset <= offset).map((label) => label.name + name);
  return parents.findLast(isDefined) ?? name;
}

/** NASM's `$` is the line's address, and `$$` that of its section. */
function compileDollar(name: '$' | '$$', { machine, listings, offset }: Scope): Compiled {
  if (offset === undefined) return { read: () => machine.cpu.get('eip') };
  const { debugInfo } = listings[0];
  const start = debugInfo.segments.findLast((segment) => segment.offset <= offset)?.offset ?? 0;
  const value = linkAddress(debugInfo, name === '$' ? offset : start);
  return { read: () => value };
}

function compileSegment({ register, read }: Compiled, machine: Machine): Reader {
  const name = register?.name ?? '';
  if (isSegment(name)) return () => machine.cpu.segment(name).base;
  return () => (machine.cpu.mode === 'protected' ? selectorBase(machine, read()) : read() * 16);
}

function compileOperand(node: OperandNode, scope: Scope): Compiled {
  const { machine } = scope;
  const [base, index] = [node.base, node.index].map((name) =>
    name === undefined ? { read: () => 0 } : compileName(`%${name}`, scope),
  );
  const displacement = node.displacement ? compile(node.displacement, scope).read : () => 0;
  const segment = (node.segment ?? (/[bs]p$/.test(node.base ?? '') ? 'ss' : 'ds')) as SegmentName;
  const mask = base.width === 16 || index.width === 16 ? 0xffff : -1;
  const address = (): number => {
    const offset = (displacement() + base.read() + index.read() * node.scale) & mask;
    return (machine.cpu.segment(segment).base + offset) >>> 0;
  };
  return inMemory(machine, address, scope.operandSize(node.base, displacement()));
}

function compileBrackets(node: BracketsNode, scope: Scope): Compiled {
  const { machine } = scope;
  const registers = namesIn(node.offset).flatMap((name) => compileName(name, scope).register ?? []);
  const names = registers.map(({ name }) => name);
  const offset = compile(node.offset, scope).read;
  const segment = node.segment
    ? compileSegment(compile(node.segment, scope), machine)
    : () => machine.cpu.segment(usesStack(node.offset, scope) ? 'ss' : 'ds').base;
  const mask = registers.some(({ width }) => width === 16) ? 0xffff : -1;
  const address = (): number => (segment() + (offset() & mask)) >>> 0;
  if (node.size) return inMemory(machine, address, node.size);

  const withoutRegisters = { ...scope, locals: new Map(names.map((name) => [name, () => 0])) };
  const displacement = compile(node.offset, withoutRegisters).read();
  const base = names.find((name) => /b[xp]$/.test(name)) ?? names.at(0);
  return inMemory(machine, address, scope.operandSize(base, displacement));
}

function namesIn(node: Node): string[] {
  if (node.kind === 'name') return [node.name];
  if (node.kind === 'unary') return namesIn(node.operand);
  return node.kind === 'binary' ? [...namesIn(node.left), ...namesIn(node.right)] : [];
}

/** An address whose base is BP or SP lies in the stack segment. A scaled register is an index, not the base. */
function usesStack(node: Node, scope: Scope): boolean {
  const terms = (sum: Node): Node[] =>
    sum.kind === 'binary' && '+-'.includes(sum.operator) ? [...terms(sum.left), ...terms(sum.right)] : [sum];
  const names = terms(node).flatMap((term) =>
    term.kind === 'name' ? (compileName(term.name, scope).register?.name ?? []) : [],
  );
  return names[0] === 'ebp' || names.includes('bp') || names.includes('esp') || names.includes('sp');
}

function inMemory(machine: Machine, address: Reader, size: number): Compiled {
  const read = (): number => {
    const value = readNumber(machine, address(), size);
    if (value === undefined) throw new UserError(`There is no memory at ${hex(address())}.`);
    return value;
  };
  return { read, address, width: size * 8 };
}
