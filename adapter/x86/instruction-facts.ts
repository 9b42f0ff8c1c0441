// The one place that asks the disassembler what an instruction's operands are.
import type * as Iced from 'iced-x86';
import type { Cpu, RegisterName, SegmentName } from '../../emulator';
import { type Bits, type Flow, flowOf, withInstruction } from './decode';
import type { IcedModule } from './iced';

/** In the order of their encodings. */
export const WHOLE_REGISTERS = [
  ...(['eax', 'ecx', 'edx', 'ebx', 'esp', 'ebp', 'esi', 'edi'] as const),
  ...(['es', 'cs', 'ss', 'ds', 'fs', 'gs'] as const),
] satisfies RegisterName[];

export type WholeRegister = (typeof WHOLE_REGISTERS)[number];

export interface RegisterOperand {
  kind: 'register';
  whole: WholeRegister;
  /** Into `WHOLE_REGISTERS`. */
  index: number;
  shift: number;
  size: number;
}

export interface MemoryOperand {
  kind: 'memory';
  segment: RegisterOperand & { whole: SegmentName };
  base?: RegisterOperand;
  index?: RegisterOperand;
  scale: number;
  displacement: number;
  size: number;
  reads: boolean;
  writes: boolean;
  /** Its place in `Instruction.memory`. */
  slot: number;
}

/** An immediate, or else an operand that we do not follow, such as CR0, which counts as 0. */
export interface ConstantOperand {
  kind: 'constant';
  value: number;
  isImmediate: boolean;
}

export type Operand = RegisterOperand | MemoryOperand | ConstantOperand;

/** What one instruction uses and changes. Flags are masks of EFLAGS. */
export interface Instruction {
  bytes: Uint8Array;
  bits: Bits;
  /** Intel's name, in lower case. */
  mnemonic: string;
  flow: Flow;
  /** A jump or call whose target is part of the instruction, and relative. */
  isRelative: boolean;
  isString: boolean;
  /** A `movs`. */
  isCopy: boolean;
  usesStack: boolean;
  /** CX or ECX, for a `rep`. */
  counter?: RegisterOperand;
  /** Destination first. */
  operands: Operand[];
  /** Every access, the implied ones too. */
  memory: MemoryOperand[];
  /** Registers read for their values, not only to address memory. */
  reads: RegisterOperand[];
  writes: RegisterOperand[];
  flagsRead: number;
  /** Those that depend on the operands. */
  flagsComputed: number;
  flagsChanged: number;
}

export const FLAG = { cf: 0x1, pf: 0x4, af: 0x10, zf: 0x40, sf: 0x80, df: 0x400, of: 0x800 } as const;

/** In the order of iced's `RflagsBits`. */
const ICED_FLAGS = [FLAG.of, FLAG.sf, FLAG.zf, FLAG.af, FLAG.cf, FLAG.pf, FLAG.df];

const toEflags = (bits: number): number =>
  ICED_FLAGS.reduce((all, flag, index) => (bits & (1 << index) ? all | flag : all), 0);

/** A general or segment register by its lower-case name. */
export function registerNamed(name: string): RegisterOperand | undefined {
  const isByte = /^[a-d][lh]$/.test(name);
  const wanted = isByte ? `e${name[0]}x` : name;
  const index = WHOLE_REGISTERS.findIndex((whole) => whole === wanted || whole === `e${wanted}`);
  if (index < 0) return undefined;
  const [shift, size] = isByte ? [name[1] === 'h' ? 8 : 0, 1] : [0, name.length === 3 ? 4 : 2];
  return { kind: 'register', whole: WHOLE_REGISTERS[index], index, shift, size };
}

export const sizeMask = (size: number): number => (size >= 4 ? -1 : (1 << (size * 8)) - 1);

export function registerValue(register: RegisterOperand, whole: number): number {
  return ((whole >>> register.shift) & sizeMask(register.size)) >>> 0;
}

/** The linear address that an operand names, with the registers as they are now. */
export function addressOf(cpu: Cpu, { segment, base, index, scale, displacement }: MemoryOperand): number {
  let offset = displacement;
  if (base) offset += registerValue(base, cpu.get(base.whole));
  if (index) offset += registerValue(index, cpu.get(index.whole)) * scale;
  if ((base ?? index)?.size === 2) offset &= 0xffff;
  return (cpu.segment(segment.whole).base + offset) >>> 0;
}

export function describeInstruction(bytes: Uint8Array, bits: Bits): Instruction {
  return withInstruction(bytes, bits, 0, (decoded, iced) => {
    const factory = new iced.InstructionInfoFactory();
    const info = factory.info(decoded);
    const memory = (info.usedMemory() as Iced.UsedMemory[]).map((used, slot) =>
      memoryOperand(used, slot, decoded, iced),
    );
    const { reads, writes } = usedRegisters(info, iced);
    info.free();
    factory.free();
    const mnemonic = iced.Mnemonic[decoded.mnemonic].toLowerCase();
    const isString = decoded.isStringInstruction;
    const repeats = isString && (decoded.hasRepPrefix || decoded.hasRepnePrefix);
    return {
      bytes: bytes.slice(0, Math.max(decoded.length, 1)),
      bits,
      mnemonic,
      flow: flowOf(decoded, iced),
      isRelative: iced.OpKind[decoded.op0Kind].startsWith('NearBranch'),
      isString,
      isCopy: isString && mnemonic.startsWith('movs'),
      usesStack: decoded.isStackInstruction,
      counter: repeats ? reads.find((register) => register.whole === 'ecx') : undefined,
      operands: Array.from({ length: decoded.opCount }, (_, at) => operandAt(at, decoded, memory, iced)),
      memory,
      reads: withoutAddressing(reads, memory),
      writes,
      flagsRead: toEflags(decoded.rflagsRead),
      flagsComputed: toEflags(decoded.rflagsWritten),
      flagsChanged: toEflags(decoded.rflagsModified),
    };
  });
}

const registerOf = (register: Iced.Register, iced: IcedModule): RegisterOperand | undefined =>
  registerNamed(iced.Register[register].toLowerCase());

function usedRegisters(info: Iced.InstructionInfo, iced: IcedModule): Pick<Instruction, 'reads' | 'writes'> {
  const result: Pick<Instruction, 'reads' | 'writes'> = { reads: [], writes: [] };
  for (const used of info.usedRegisters() as Iced.UsedRegister[]) {
    const register = registerOf(used.register, iced);
    const access = iced.OpAccess[used.access];
    if (register && access.startsWith('Read')) result.reads.push(register);
    if (register && access.endsWith('Write')) result.writes.push(register);
    used.free();
  }
  return result;
}

/** iced lists a register once for each use, so one that is both address and value stays. */
function withoutAddressing(reads: RegisterOperand[], memory: MemoryOperand[]): RegisterOperand[] {
  const addressing = memory.flatMap(({ segment, base, index }) => [segment, base, index]);
  return reads.filter(({ whole, size }) => {
    const use = addressing.findIndex((each) => each?.whole === whole && each.size === size);
    if (use >= 0) addressing[use] = undefined;
    return use < 0;
  });
}

function memoryOperand(
  used: Iced.UsedMemory,
  slot: number,
  decoded: Iced.Instruction,
  iced: IcedModule,
): MemoryOperand {
  const access = iced.OpAccess[used.access];
  const operand: MemoryOperand = {
    kind: 'memory',
    segment: registerOf(used.segment, iced) as MemoryOperand['segment'],
    base: registerOf(used.base, iced),
    index: registerOf(used.index, iced),
    scale: used.scale,
    displacement: Number(BigInt.asUintN(32, used.displacement)),
    // Under a `rep` iced gives no size; a step is one round.
    size: iced.MemorySizeExt.size(used.memorySize) || iced.MemorySizeExt.size(decoded.memorySize),
    reads: access.includes('Read'),
    writes: access.includes('Write'),
    slot,
  };
  used.free();
  return operand;
}

function operandAt(
  at: number,
  decoded: Iced.Instruction,
  memory: MemoryOperand[],
  iced: IcedModule,
): Operand {
  const kind = iced.OpKind[decoded.opKind(at)];
  const unfollowed: Operand = { kind: 'constant', value: 0, isImmediate: false };
  if (kind === 'Register') return registerOf(decoded.opRegister(at), iced) ?? unfollowed;
  if (kind.startsWith('Immediate')) {
    return { kind: 'constant', value: Number(BigInt.asUintN(32, decoded.immediate(at))), isImmediate: true };
  }
  if (!kind.startsWith('Memory')) return unfollowed;
  // Only string instructions write two of them, and they come in the order of the operands.
  return memory.at(decoded.isStringInstruction && memory.length > 1 ? at : 0) ?? unfollowed;
}
