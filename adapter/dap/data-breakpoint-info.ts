import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex, plural } from '../common/format';
import { UserError } from '../common/user-error';
import type { DebugRun } from '../debugger';
import type { Variable } from '../debugger/inspect/variable';
import { ADDRESS_SPACE } from '../x86/linear-memory';
import type { Arguments } from './arguments';

interface Range {
  address: number;
  length: number;
  name?: string;
}

/** The editor stores these between debug runs: `ADDRESS:LENGTH`, then `:NAME` if there is one. */
export function readDataId(id: string): Range {
  const [, address, length, name] = /^(0x[\da-f]{1,8}):([1-9]\d{0,9})(?::(.+))?$/is.exec(id) ?? [];
  if (!address) throw new UserError(`'${id}' is not a data breakpoint of Bootscope's.`);
  return { address: Number(address), length: Number(length), name };
}

export function dataBreakpointInfo(
  run: DebugRun,
  args: Arguments,
  variable: Variable | undefined,
): DebugProtocol.DataBreakpointInfoResponse['body'] {
  try {
    const { address, length, name } = variable ? rangeOfVariable(variable) : rangeOfExpression(run, args);
    if (address < 0 || address + length > ADDRESS_SPACE) throw new UserError('That range is outside memory.');
    const place = `${plural(length, 'byte')} at ${hex(address)}`;
    return {
      dataId: `${hex(address)}:${length}${name ? `:${name}` : ''}`,
      description: name ? `${name} (${place})` : place,
      accessTypes: ['write', 'read', 'readWrite'],
      canPersist: true,
    };
  } catch (error) {
    if (error instanceof UserError) return { dataId: null, description: error.message };
    throw error;
  }
}

function rangeOfVariable({ name, address, size }: Variable): Range {
  if (address === undefined || size === undefined) throw new UserError('Only memory can be watched.');
  return { address, length: size, name: /^[\w.$]+$/.test(name) ? name : undefined };
}

function rangeOfExpression(run: DebugRun, args: Arguments): Range {
  const { read, address, place, width, symbol, register } = run.compile(args.string('name'));
  if (register && !args.flag('asAddress')) throw new UserError('Only memory can be watched.');
  const offset = symbol?.symbol.offset;
  const entry = offset === undefined ? undefined : symbol?.listing.entryAt(offset);
  const natural = address && width ? width / 8 : entry && entry.kind !== 'padding' ? entry.size : 1;
  const bytes = args.integer('bytes', natural) || natural;
  // VS Code sends the start minus the end for a typed range.
  return { address: (address ?? place ?? read)(), length: Math.abs(bytes), name: symbol?.symbol.name };
}
