// What the assembled bytes say about a line, read back with the disassembler.
import type { Instruction, UsedRegister } from 'iced-x86';
import { hexBytes } from '../../adapter/common/format';
import { decodeInstruction, withInstruction } from '../../adapter/x86/decode';
import type { IcedModule } from '../../adapter/x86/iced';
import { splitPrefixes } from '../../adapter/x86/opcodes';
import type { Assembly, LineEntry } from '../../assembler';

const FLAGS = ['OF', 'SF', 'ZF', 'AF', 'PF', 'CF', 'DF', 'IF'] as const;
const LINES_SEARCHED_BACK = 24;

/** The registers that choose a BIOS service or a port. */
type Selector = 'ah' | 'al' | 'dx';

export function bytesOf({ bytes }: Assembly, { offset, size }: LineEntry): Uint8Array {
  return bytes.subarray(offset, offset + size);
}

/** Undefined unless the bytes are one whole instruction; a prefix may have a line to itself. */
function inspect<T>(
  bytes: Uint8Array,
  bits: 16 | 32,
  use: (instruction: Instruction, iced: IcedModule) => T,
): T | undefined {
  return withInstruction(bytes, bits, 0, (instruction, iced) =>
    instruction.isInvalid || instruction.length !== bytes.length ? undefined : use(instruction, iced),
  );
}

/** `reads CF; sets OF SF ZF from the result`. */
export function describeFlags(bytes: Uint8Array, bits: 16 | 32): string | undefined {
  return inspect(bytes, bits, (instruction, { RflagsBits, FlowControl }) => {
    // What an interrupt does to the flags is up to its handler.
    if (instruction.flowControl === FlowControl.Interrupt) return undefined;
    const effects: [string, number, string][] = [
      ['reads ', instruction.rflagsRead, ''],
      ['changes ', instruction.rflagsWritten, ''],
      ['clears ', instruction.rflagsCleared, ''],
      ['sets ', instruction.rflagsSet, ''],
      ['leaves ', instruction.rflagsUndefined, ' undefined'],
    ];
    const parts = effects.flatMap(([before, mask, after]) => {
      const names = FLAGS.filter((flag) => mask & RflagsBits[flag]);
      return names.length > 0 ? [before + names.join(' ') + after] : [];
    });
    return parts.join('; ') || 'none read or changed';
  });
}

/** The instruction's bytes, field by field. */
export function encodingFields(bytes: Uint8Array, bits: 16 | 32): { name: string; bytes: string }[] {
  const { prefixes, body } = splitPrefixes(bytes);
  const ends = inspect(bytes, bits, (instruction, iced): [string, number][] => {
    const decoder = new iced.Decoder(bits, bytes, iced.DecoderOptions.None);
    decoder.decode().free();
    const offsets = decoder.getConstantOffsets(instruction);
    const immediateStart = offsets.hasImmediate ? offsets.immediateOffset : bytes.length;
    const constantsStart = offsets.hasDisplacement ? offsets.displacementOffset : immediateStart;
    const immediateEnd = immediateStart + offsets.immediateSize;
    offsets.free();
    decoder.free();
    const opcodeEnd = prefixes.length + (body[0] === 0x0f ? 2 : 1);
    const target = iced.OpKind[instruction.op0Kind];
    const isFar = target.startsWith('FarBranch');
    return [
      ['prefix', prefixes.length],
      ['opcode', opcodeEnd],
      ['ModR/M', Math.min(opcodeEnd + 1, constantsStart)],
      ['SIB', constantsStart],
      ['displacement', immediateStart],
      [target.startsWith('NearBranch') ? 'distance' : isFar ? 'offset' : 'immediate', immediateEnd],
      [isFar ? 'segment' : 'immediate', bytes.length],
    ];
  }) ?? [[body.length === 0 ? 'prefix' : 'instructions', bytes.length]];
  return ends
    .map(([name, end], index) => ({ name, bytes: hexBytes(bytes.subarray(ends[index - 1]?.[1] ?? 0, end)) }))
    .filter((field) => field.bytes !== '');
}

/** The constant that the straight run of code before `entry` leaves in the register, if there is one. */
export function constantBefore(
  assembly: Assembly,
  entry: LineEntry,
  register: Selector,
): { value: number; setBy: LineEntry } | undefined {
  const end = assembly.lines.indexOf(entry);
  for (const earlier of assembly.lines.slice(Math.max(end - LINES_SEARCHED_BACK, 0), end).reverse()) {
    const bytes = bytesOf(assembly, earlier);
    const { flow } = decodeInstruction(bytes, earlier.bits, 0);
    if (earlier.kind !== 'code' || (flow !== 'next' && flow !== 'branch')) return undefined;
    const effect = inspect(bytes, earlier.bits, (instruction, iced) => effectOn(register, instruction, iced));
    if (effect === 'unknown') return undefined;
    if (effect !== undefined) return { value: effect, setBy: earlier };
  }
  return undefined;
}

function effectOn(
  register: Selector,
  instruction: Instruction,
  iced: IcedModule,
): number | 'unknown' | undefined {
  const { Mnemonic, OpAccess, OpKind, Register } = iced;
  const covering = {
    ah: [Register.AH, Register.AX, Register.EAX],
    al: [Register.AL, Register.AX, Register.EAX],
    dx: [Register.DX, Register.EDX],
  }[register];
  const overlapping = register === 'dx' ? [...covering, Register.DL, Register.DH] : covering;
  const factory = new iced.InstructionInfoFactory();
  const info = factory.info(instruction);
  const used = info.usedRegisters() as UsedRegister[];
  const isWritten = used.some(
    ({ register: name, access }) =>
      overlapping.includes(name) && access !== OpAccess.Read && access !== OpAccess.CondRead,
  );
  for (const object of [...used, info, factory]) object.free();
  if (!isWritten) return undefined;

  const { mnemonic, op0Register, op1Register, op1Kind } = instruction;
  if (!covering.includes(op0Register)) return 'unknown';
  if ([Mnemonic.Xor, Mnemonic.Sub].includes(mnemonic) && op0Register === op1Register) return 0;
  if (mnemonic !== Mnemonic.Mov || !OpKind[op1Kind].startsWith('Immediate')) return 'unknown';
  const value = Number(instruction.immediate(1));
  if (register === 'dx') return value & 0xffff;
  return (register === 'ah' && op0Register !== Register.AH ? value >> 8 : value) & 0xff;
}
