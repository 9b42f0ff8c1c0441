import { quote, SourceError, unsupported } from '../../diagnostics';
import type { MemoryOperand, Operand } from '../../encode/operands';
import { findRegister, type Register } from '../../encode/registers';
import type { Cursor } from '../../parse/cursor';

export interface OperandContext<V> {
  readValue(cursor: Cursor): V;
  readConstant(cursor: Cursor): bigint;
  /** Consumes a name that `.set` has made stand for a register. */
  readRegisterAlias(cursor: Cursor): Register | undefined;
}

const FLOAT_INDEX = /\(\s*([0-7])\s*\)/y;

/** A register written with `%`, if one is next. */
export function parseRegister(cursor: Cursor): Register | undefined {
  const start = cursor.mark();
  if (!cursor.accept('%')) return undefined;
  const name = cursor.word()?.name ?? '';
  const register = findRegister(name);
  if (register?.class === 'float')
    return { ...register, number: Number(cursor.match(FLOAT_INDEX)?.[1] ?? 0) };
  if (register) return register;
  const site = cursor.siteFrom(start);
  if (/^([xyz]?mm\d+|k[0-7])$/i.test(name)) throw unsupported('vector code (MMX, SSE, AVX)', site);
  if (/^r([a-d]x|[sd]i|[sbi]p|\d+[bwd]?)$/i.test(name)) throw unsupported('64-bit code', site);
  throw new SourceError(`there is no register ${quote(`%${name}`)}`, site);
}

const readRegister = <V>(cursor: Cursor, context: OperandContext<V>) =>
  parseRegister(cursor) ?? context.readRegisterAlias(cursor);

/** Whether the next parenthesis holds registers, and not the start of a displacement. */
function atRegisterPart<V>(cursor: Cursor, context: OperandContext<V>): boolean {
  const start = cursor.index;
  const found = cursor.accept('(') && (cursor.peek() === ',' || readRegister(cursor, context) !== undefined);
  cursor.index = start;
  return found;
}

function parseRegisterPart<V>(cursor: Cursor, context: OperandContext<V>, operand: MemoryOperand<V>): void {
  operand.base = readRegister(cursor, context);
  if (cursor.accept(',')) {
    operand.index = readRegister(cursor, context);
    const hasScale = !operand.index || (cursor.accept(',') && cursor.peek() !== ')');
    if (hasScale) {
      const start = cursor.mark();
      operand.scale = Number(context.readConstant(cursor));
      if (![1, 2, 4, 8].includes(operand.scale)) {
        throw new SourceError('the scale must be 1, 2, 4 or 8', cursor.siteFrom(start));
      }
    }
  }
  cursor.expect(')');
}

function parseOperand<V>(cursor: Cursor, context: OperandContext<V>): Operand<V> {
  const start = cursor.mark();
  if (cursor.accept('$')) {
    return {
      kind: 'immediate',
      value: context.readValue(cursor),
      indirect: false,
      site: cursor.siteFrom(start),
    };
  }
  let indirect = cursor.accept('*');
  const register = readRegister(cursor, context);
  if (register && !(register.class === 'segment' && cursor.accept(':'))) {
    return { kind: 'register', register, indirect, site: cursor.siteFrom(start) };
  }
  indirect ||= cursor.accept('*');
  if (cursor.peek() === '$') throw cursor.expected('an address');
  const displacement = atRegisterPart(cursor, context) ? undefined : context.readValue(cursor);
  const parenthesised = atRegisterPart(cursor, context);
  const site = cursor.siteFrom(start);
  const operand: MemoryOperand<V> = {
    kind: 'memory',
    segment: register,
    displacement,
    scale: 1,
    parenthesised,
    indirect,
    site,
  };
  if (parenthesised) {
    cursor.expect('(');
    parseRegisterPart(cursor, context, operand);
    operand.site = cursor.siteFrom(start);
  }
  return operand;
}

/** The operands in AT&T order: the destination is last. */
export function parseOperands<V>(cursor: Cursor, context: OperandContext<V>): Operand<V>[] {
  const operands: Operand<V>[] = [];
  if (cursor.atEnd) return operands;
  do operands.push(parseOperand(cursor, context));
  while (cursor.accept(','));
  cursor.expectEnd();
  return operands;
}
