import type { Machine, SegmentName } from '../../../emulator';
import { hex } from '../../common/format';
import { UserError } from '../../common/user-error';
import type { DebugSymbol } from '../../program/debug-info';
import type { Listing } from '../../sourcemap/listing';
import { selectorBase } from '../../x86/descriptors';
import { readNumber } from '../../x86/linear-memory';
import { findRegister, isSegment, readRegister, type RegisterView } from '../../x86/registers';
import { BINARY, type Reader, UNARY } from './operators';
import { type Node, type OperandNode, parseExpression } from './parser';

/** An expression, ready to be read many times. */
export interface Compiled {
  read: Reader;
  /** In bits, where the value has a width of its own. */
  width?: number;
  register?: RegisterView;
  /** For a value in memory, its linear address. */
  address?: Reader;
  symbol?: { symbol: DebugSymbol; listing: Listing };
}

export interface Scope {
  machine: Machine;
  /** Whose symbols are visible, in order of preference. */
  listings: readonly Listing[];
  /** Names such as `vector` in an exception filter's condition. */
  locals?: ReadonlyMap<string, Reader>;
  /** In bytes. An operand has no width of its own: it takes its instruction's. */
  operandSize(base: string | undefined, displacement: number): number;
}

export function compileExpression(text: string, scope: Scope): Compiled {
  return compile(parseExpression(text), scope);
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
  }
}

/** A symbol hides a register of the same name, as it does in the source; `%` gets the register. */
function compileName(name: string, { machine, listings, locals }: Scope): Compiled {
  const local = locals?.get(name);
  if (local) return { read: local };
  const register = findRegister(name);
  // A symbol of the bundled code must not hide a register from someone who has never seen it.
  for (const listing of register ? listings.slice(0, 1) : listings) {
    const symbol = listing.debugInfo.symbols.find((each) => each.name === name);
    if (symbol) return { read: () => symbol.value, symbol: { symbol, listing } };
  }
  if (name === '.') return { read: () => machine.cpu.linearPc };
  if (!register) throw new UserError(`There is no register or symbol called '${name}'.`);
  return { read: () => readRegister(machine.cpu, register), width: register.width, register };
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

function inMemory(machine: Machine, address: Reader, size: number): Compiled {
  const read = (): number => {
    const value = readNumber(machine, address(), size);
    if (value === undefined) throw new UserError(`There is no memory at ${hex(address())}.`);
    return value;
  };
  return { read, address, width: size * 8 };
}
