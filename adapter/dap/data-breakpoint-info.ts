import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex, plural } from '../common/format';
import { UserError } from '../common/user-error';
import { watchedData } from '../debugger/c/watched';
import type { Evaluator } from '../debugger/expressions/evaluator';
import type { Variable } from '../debugger/inspect/variable';
import { ADDRESS_SPACE } from '../x86/linear-memory';
import type { Arguments } from './arguments';
import { type NamedData, writeDataId } from './data-ids';

/** A compiled variable moves with each build, so its breakpoint is not kept for the next session. */
type Range = NamedData & { isCompiled?: boolean };

export function dataBreakpointInfo(
  evaluator: Evaluator,
  args: Arguments,
  variable: Variable | undefined,
): DebugProtocol.DataBreakpointInfoResponse['body'] {
  try {
    const range = variable ? rangeOfVariable(variable) : rangeOfExpression(evaluator, args);
    const { address, length, name } = range;
    if (address < 0 || address + length > ADDRESS_SPACE) throw new UserError('That range is outside memory.');
    const place = `${plural(length, 'byte')} at ${hex(address)}`;
    return {
      dataId: writeDataId(range),
      description: name ? `${name} (${place})` : place,
      accessTypes: ['write', 'read', 'readWrite'],
      canPersist: !range.isCompiled,
    };
  } catch (error) {
    if (error instanceof UserError) return { dataId: null, description: error.message };
    throw error;
  }
}

function rangeOfVariable({ name, expression, address, size, data }: Variable): Range {
  if (data) return { ...watchedData(data), name: expression ?? name, isCompiled: true };
  if (address === undefined || size === undefined) throw new UserError('Only memory can be watched.');
  return { address, length: size, name: /^[\w.$]+$/.test(name) ? name : undefined };
}

function rangeOfExpression(evaluator: Evaluator, args: Arguments): Range {
  const name = args.string('name').trim();
  const { data, assembly } = args.flag('asAddress') ? evaluator.addressed(name) : evaluator.subject(name);
  if (data) {
    const length = Math.abs(args.integer('bytes', 0));
    const whole = watchedData(data);
    return { ...whole, ...(length > 0 && { length, number: undefined }), name, isCompiled: true };
  }
  const { read, address, place, width, symbol, register } = assembly;
  if (register && !args.flag('asAddress')) throw new UserError('Only memory can be watched.');
  const offset = symbol?.symbol.offset;
  const entry = offset === undefined ? undefined : symbol?.listing.entryAt(offset);
  const natural = address && width ? width / 8 : entry && entry.kind !== 'padding' ? entry.size : 1;
  const bytes = args.integer('bytes', natural) || natural;
  // VS Code sends the start minus the end for a typed range.
  return { address: (address ?? place ?? read)(), length: Math.abs(bytes), name: symbol?.symbol.name };
}
