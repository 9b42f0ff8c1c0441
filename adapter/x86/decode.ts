import type { Instruction } from 'iced-x86';
import { type IcedModule, loadIced } from './iced';
import type { Notation } from './notation';

export const LONGEST_INSTRUCTION = 15;

export type Bits = 16 | 32 | 64;

export type Flow = 'next' | 'jump' | 'branch' | 'call' | 'return' | 'interrupt';

export interface DecodedInstruction {
  length: number;
  text: string;
  /** Intel's name, in lower case. */
  mnemonic: string;
  invalid: boolean;
  flow: Flow;
  /** Offset in the code segment of a near, direct jump or call. */
  target?: number;
}

/** Lends the decoded instruction to `use`: it lives in WebAssembly memory and is freed afterwards. */
export function withInstruction<T>(
  bytes: Uint8Array,
  bits: Bits,
  ip: number,
  use: (instruction: Instruction, iced: IcedModule) => T,
): T {
  const iced = loadIced();
  const decoder = new iced.Decoder(bits, bytes, iced.DecoderOptions.None);
  decoder.ip = BigInt(ip >>> 0);
  const instruction = decoder.decode();
  try {
    return use(instruction, iced);
  } finally {
    instruction.free();
    decoder.free();
  }
}

export function decodeInstruction(
  bytes: Uint8Array,
  bits: Bits,
  ip: number,
  notation: Notation = 'att',
): DecodedInstruction {
  return withInstruction(bytes, bits, ip, (instruction, iced) => {
    if (instruction.isInvalid) {
      return { length: 1, text: '(bad)', mnemonic: 'invalid', invalid: true, flow: 'next' };
    }
    const isNear = [iced.OpKind.NearBranch16, iced.OpKind.NearBranch32, iced.OpKind.NearBranch64].includes(
      instruction.op0Kind,
    );
    return {
      length: instruction.length,
      text: format(instruction, notation, iced),
      mnemonic: iced.Mnemonic[instruction.mnemonic].toLowerCase(),
      invalid: false,
      flow: flowOf(instruction, iced),
      target: isNear ? Number(instruction.nearBranchTarget) : undefined,
    };
  });
}

function format(instruction: Instruction, notation: Notation, iced: IcedModule): string {
  const { Gas, Intel, Nasm } = iced.FormatterSyntax;
  const formatter = new iced.Formatter({ att: Gas, intel: Intel, nasm: Nasm }[notation]);
  // Numbers are written one way everywhere that the debugger shows them.
  formatter.hexPrefix = '0x';
  formatter.hexSuffix = '';
  formatter.spaceAfterOperandSeparator = notation !== 'att';
  formatter.uppercaseHex = false;
  formatter.branchLeadingZeros = false;
  formatter.smallHexNumbersInDecimal = false;
  const text = formatter.format(instruction);
  formatter.free();
  return text;
}

export function flowOf(instruction: Instruction, { FlowControl }: IcedModule): Flow {
  switch (instruction.flowControl) {
    case FlowControl.UnconditionalBranch:
    case FlowControl.IndirectBranch:
      return 'jump';
    case FlowControl.ConditionalBranch:
      return 'branch';
    case FlowControl.Call:
    case FlowControl.IndirectCall:
      return 'call';
    case FlowControl.Return:
      return 'return';
    case FlowControl.Interrupt:
      return 'interrupt';
    default:
      return 'next';
  }
}
