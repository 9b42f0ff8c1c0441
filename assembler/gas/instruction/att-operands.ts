import { SourceError } from '../../diagnostics';
import type { Cursor } from '../../parse/cursor';
import type { Binder } from '../binder';
import { findRegister, refuseBareRegisters } from './registers';
import type { GasMemory, GasOperand } from './types';

/** Whether the next parenthesis holds registers, and not the start of a displacement. */
function atRegisterPart(cursor: Cursor, binder: Binder): boolean {
  const start = cursor.index;
  const found = cursor.accept('(') && (cursor.peek() === ',' || binder.readRegister(cursor) !== undefined);
  cursor.index = start;
  return found;
}

function parseRegisterPart(cursor: Cursor, binder: Binder, operand: GasMemory): void {
  operand.base = binder.readRegister(cursor);
  if (cursor.accept(',')) {
    operand.index = binder.readRegister(cursor);
    if (!operand.index && findRegister(/\w*/y.exec(cursor.text.slice(cursor.mark()))![0]))
      refuseBareRegisters(operand.site.index, cursor);
    const hasScale = !operand.index || (cursor.accept(',') && cursor.peek() !== ')');
    if (hasScale) {
      const start = cursor.mark();
      operand.scale = Number(binder.readConstant(cursor));
      if (![1, 2, 4, 8].includes(operand.scale)) {
        throw new SourceError('the scale must be 1, 2, 4 or 8', cursor.siteFrom(start));
      }
    }
  }
  cursor.expect(')');
}

export function parseAttOperand(cursor: Cursor, binder: Binder): GasOperand {
  const start = cursor.mark();
  if (cursor.accept('$')) {
    const value = binder.readValue(cursor);
    return { kind: 'immediate', value, size: 0, indirect: false, site: cursor.siteFrom(start) };
  }
  let indirect = cursor.accept('*');
  const register = binder.readRegister(cursor);
  if (register && !(register.class === 'segment' && cursor.accept(':'))) {
    return { kind: 'register', register, indirect, site: cursor.siteFrom(start) };
  }
  indirect ||= cursor.accept('*');
  if (cursor.peek() === '$') throw cursor.expected('an address');
  const displacement = atRegisterPart(cursor, binder) ? undefined : binder.readValue(cursor);
  const parenthesised = atRegisterPart(cursor, binder);
  const operand: GasMemory = {
    kind: 'memory',
    segment: register,
    displacement,
    base: undefined,
    index: undefined,
    scale: 1,
    size: 0,
    parenthesised,
    indirect,
    site: cursor.siteFrom(start),
  };
  if (parenthesised) {
    cursor.expect('(');
    parseRegisterPart(cursor, binder, operand);
    operand.site = cursor.siteFrom(start);
  }
  return operand;
}
