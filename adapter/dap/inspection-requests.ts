import type { DebugProtocol } from '@vscode/debugprotocol';
import { toBinaryString } from '../common/bytes';
import { hex, hexBytes } from '../common/format';
import { disassemble } from '../debugger/inspect/disassembly';
import { callFrames } from '../debugger/inspect/frames';
import { describeMode } from '../debugger/inspect/system-variables';
import { readLinear, unreadableLength } from '../x86/linear-memory';
import { type Client, type Handlers, THREAD_ID } from './client';
import type { SessionOptions } from './lifecycle';

const MOST_READ_BYTES = 1024 * 1024;
const MOST_ROWS = 5000;
const INSTRUCTION_COLUMNS = 26;
const NOTATIONS = { auto: undefined, att: 'att', intel: 'nasm' } as const;

/** Threads, the call stack, memory and disassembly. */
export function inspectionRequests(
  client: Client,
  { bytesAfterInstruction, disassemblySyntax }: SessionOptions,
): Handlers {
  return {
    threads: () => {
      const mode = client.currentRun && describeMode(client.currentRun.machine);
      return { threads: [{ id: THREAD_ID, name: mode ? `CPU: ${mode}` : 'CPU' }] };
    },

    stackTrace: (args) => {
      const { run } = client;
      const frames = callFrames(run, run.macroLevel).map(
        ({ name, address, location, isBios }, index): DebugProtocol.StackFrame => ({
          id: index + 1,
          name,
          instructionPointerReference: hex(address),
          presentationHint: isBios ? 'subtle' : undefined,
          ...(location ? client.positionNow(location) : { line: 0, column: 0 }),
        }),
      );
      const start = Math.max(0, args.integer('startFrame', 0));
      const levels = args.integer('levels', 0) || frames.length;
      return { stackFrames: frames.slice(start, start + levels), totalFrames: frames.length };
    },

    exceptionInfo: (): DebugProtocol.ExceptionInfoResponse['body'] => {
      const description = client.run.lastStop?.message ?? '';
      return {
        exceptionId: /#[A-Z]{2}\b/.exec(description)?.[0] ?? 'Fault',
        description,
        breakMode: 'always',
      };
    },

    readMemory: (args) => {
      const address = args.address('memoryReference');
      const count = Math.min(args.integerWithin('count', 0, 2 ** 32), MOST_READ_BYTES);
      const bytes = readLinear(client.run.machine, address, count);
      const data = btoa(toBinaryString(bytes));
      const unreadableBytes = unreadableLength(
        client.run.machine,
        address + bytes.length,
        count - bytes.length,
      );
      return { address: addressText(address), data, unreadableBytes };
    },

    writeMemory: (args) => {
      const bytes = args.base64('data');
      client.run.edits.writeLinear(args.address('memoryReference'), bytes);
      return { bytesWritten: bytes.length };
    },

    disassemble: (args) => {
      const rows = disassemble(
        client.run,
        args.address('memoryReference'),
        args.integerWithin('instructionOffset', -MOST_ROWS, MOST_ROWS, 0),
        args.integerWithin('instructionCount', 0, MOST_ROWS),
        NOTATIONS[disassemblySyntax?.() ?? 'auto'],
      );
      const instructions = rows.map(({ address, bytes, text, label, location }) => {
        const position = location && client.positionNow(location);
        return {
          address: addressText(address),
          ...(bytesAfterInstruction
            ? { instruction: `${text.padEnd(INSTRUCTION_COLUMNS)} ${hexBytes(bytes)}` }
            : { instruction: text, instructionBytes: hexBytes(bytes) }),
          symbol: label,
          location: position?.source,
          line: position?.line,
          presentationHint: bytes.length === 0 ? 'invalid' : undefined,
        } satisfies DebugProtocol.DisassembledInstruction;
      });
      return { instructions };
    },
  };
}

/** Addresses must parse as a BigInt, which takes a minus sign only in decimal. */
function addressText(address: number): string {
  return address < 0 ? String(address) : hex(address, 4);
}
