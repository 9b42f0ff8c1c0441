// What the assembled bytes say about a line, read back with the disassembler.
import type { Instruction } from 'iced-x86';
import { type Bits, withInstruction } from '../../adapter/x86/decode';
import type { IcedModule } from '../../adapter/x86/iced';
import {
  describeInstruction,
  type Instruction as Facts,
  registerNamed,
  type RegisterOperand,
  registerValue,
} from '../../adapter/x86/instruction-facts';
import { splitPrefixes } from '../../adapter/x86/opcodes';
import type { Assembly, LineEntry } from '../../assembler';
import { showBytes } from './line-bytes';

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
  bits: Bits,
  use: (instruction: Instruction, iced: IcedModule) => T,
): T | undefined {
  return withInstruction(bytes, bits, 0, (instruction, iced) =>
    instruction.isInvalid || instruction.length !== bytes.length ? undefined : use(instruction, iced),
  );
}

/** `reads CF; sets OF SF ZF from the result`. */
export function describeFlags(bytes: Uint8Array, bits: Bits): string | undefined {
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

function opcodeSize([first, second]: Uint8Array): number {
  if (first !== 0x0f) return 1;
  return second === 0x38 || second === 0x3a ? 3 : 2;
}

/** The instruction's bytes, field by field. */
export function encodingFields(assembly: Assembly, entry: LineEntry): { name: string; bytes: string }[] {
  const bytes = bytesOf(assembly, entry);
  const bits: Bits = entry.bits;
  const { prefixes, body } = splitPrefixes(bytes);
  const opcodeStart = prefixes.length + (bits === 64 && (body[0] & 0xf0) === 0x40 ? 1 : 0);
  const ends = inspect(bytes, bits, (instruction, iced): [string, number][] => {
    const decoder = new iced.Decoder(bits, bytes, iced.DecoderOptions.None);
    decoder.decode().free();
    const offsets = decoder.getConstantOffsets(instruction);
    const immediateStart = offsets.hasImmediate ? offsets.immediateOffset : bytes.length;
    const constantsStart = offsets.hasDisplacement ? offsets.displacementOffset : immediateStart;
    const immediateEnd = immediateStart + offsets.immediateSize;
    offsets.free();
    decoder.free();
    const opcodeEnd = opcodeStart + opcodeSize(bytes.subarray(opcodeStart));
    const target = iced.OpKind[instruction.op0Kind];
    const isFar = target.startsWith('FarBranch');
    return [
      ['prefix', prefixes.length],
      ['REX', opcodeStart],
      ['opcode', opcodeEnd],
      ['ModR/M', Math.min(opcodeEnd + 1, constantsStart)],
      ['SIB', constantsStart],
      ['displacement', immediateStart],
      [target.startsWith('NearBranch') ? 'distance' : isFar ? 'offset' : 'immediate', immediateEnd],
      [isFar ? 'segment' : 'immediate', bytes.length],
    ];
  }) ?? [[body.length === 0 ? 'prefix' : 'instructions', bytes.length]];
  return ends
    .map(([name, end], index) => {
      const start = ends[index - 1]?.[1] ?? 0;
      return { name, bytes: showBytes(assembly, entry.offset + start, end - start) };
    })
    .filter((field) => field.bytes !== '');
}

/** The size in bytes of the instruction's operand in memory, if it reads or writes one. */
export function memorySize(assembly: Assembly, entry: LineEntry): number | undefined {
  return inspect(
    bytesOf(assembly, entry),
    entry.bits,
    (instruction, { MemorySizeExt }) => MemorySizeExt.size(instruction.memorySize) || undefined,
  );
}

/** The constant that the straight run of code before `entry` leaves in the register, if there is one. */
export function constantBefore(
  assembly: Assembly,
  entry: LineEntry,
  register: Selector,
): { value: number; setBy: LineEntry } | undefined {
  // The facts below know the registers of 16- and 32-bit code only.
  if (entry.bits > 32) return undefined;
  const end = assembly.lines.indexOf(entry);
  for (const earlier of assembly.lines.slice(Math.max(end - LINES_SEARCHED_BACK, 0), end).reverse()) {
    const facts = describeInstruction(bytesOf(assembly, earlier), earlier.bits);
    if (earlier.kind !== 'code' || (facts.flow !== 'next' && facts.flow !== 'branch')) return undefined;
    const effect = effectOn(register, facts);
    if (effect === 'unknown') return undefined;
    if (effect !== undefined) return { value: effect, setBy: earlier };
  }
  return undefined;
}

/** What the instruction leaves in the register; undefined if it leaves the register alone. */
function effectOn(selector: Selector, { mnemonic, operands, writes }: Facts): number | 'unknown' | undefined {
  const wanted = registerNamed(selector);
  if (!wanted || !writes.some((written) => sharedBits(written, wanted) > 0)) return undefined;
  const [target, source] = operands;
  if (target?.kind !== 'register' || sharedBits(target, wanted) < wanted.size * 8) return 'unknown';
  const isOnItself = source?.kind === 'register' && sharedBits(source, target) > 0;
  if (isOnItself && (mnemonic === 'xor' || mnemonic === 'sub')) return 0;
  if (mnemonic !== 'mov' || source.kind !== 'constant' || !source.isImmediate) return 'unknown';
  return registerValue(wanted, source.value << target.shift);
}

function sharedBits(a: RegisterOperand, b: RegisterOperand): number {
  if (a.whole !== b.whole) return 0;
  return Math.min(a.shift + a.size * 8, b.shift + b.size * 8) - Math.max(a.shift, b.shift);
}
