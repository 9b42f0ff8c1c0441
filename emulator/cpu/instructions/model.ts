import { hex } from '../../wording';
// What tells this processor from others: cpuid, the time stamp counter and the model-specific registers.
import type { Handler } from '../decode/instruction';
import { generalProtection, unsupported } from '../faults';
import { requireRing0 } from '../protection/privilege';
import { Cr4, PROCESSOR_SIGNATURE, Reg } from '../registers';
import type { CpuState } from '../state';

enum Feature {
  DebugExtensions = 1 << 2,
  LargePages = 1 << 3,
  TimeStampCounter = 1 << 4,
  ModelSpecificRegisters = 1 << 5,
  Cmpxchg8b = 1 << 8,
  LocalApic = 1 << 9,
  ConditionalMoves = 1 << 15,
}

export const PROCESSOR_FEATURES =
  Feature.DebugExtensions |
  Feature.LargePages |
  Feature.TimeStampCounter |
  Feature.ModelSpecificRegisters |
  Feature.Cmpxchg8b |
  Feature.LocalApic |
  Feature.ConditionalMoves;

const EXTENDED_LEAVES = 0x80000000;
const Msr = { TimeStamp: 0x10, ApicBase: 0x1b, MicrocodeRevision: 0x8b, Efer: 0xc0000080 };
/** The APIC's address, and that this is the processor that boots. */
const APIC_BASE = 0xfee00100n;
const APIC_ON = 0x800n;
const LONG_MODE_ENABLE = 0x100;

const fourLetters = (text: string): number =>
  [...text].reduce((word, letter, at) => word | (letter.charCodeAt(0) << (8 * at)), 0);

/** EAX, ECX, EDX and EBX. The vendor reads BootscopeCPU. */
function leaf(index: number, isApicOn: boolean): number[] {
  if (index === 0) return [1, fourLetters('eCPU'), fourLetters('scop'), fourLetters('Boot')];
  if (index === 1)
    return [PROCESSOR_SIGNATURE, 0, PROCESSOR_FEATURES & ~(isApicOn ? 0 : Feature.LocalApic), 0];
  return [index === EXTENDED_LEAVES ? EXTENDED_LEAVES + 1 : 0, 0, 0, 0];
}

export const cpuid: Handler = ({ regs, board }, i) => {
  regs.set(leaf(regs[Reg.Eax] >>> 0, board.isApicOn), Reg.Eax);
  return i.next;
};

const boardTime = (s: CpuState): bigint => BigInt(Math.floor(s.board.timeStamp()));

function writeEdxEax({ regs }: CpuState, value: bigint): void {
  regs[Reg.Eax] = Number(BigInt.asIntN(32, value));
  regs[Reg.Edx] = Number(BigInt.asIntN(32, value >> 32n));
}

export const rdtsc: Handler = (s, i) => {
  if (s.cr4 & Cr4.TimeStampDisable) requireRing0(s, 'rdtsc under CR4.TSD');
  writeEdxEax(s, boardTime(s) + s.timeStampOffset);
  return i.next;
};

function selectedMsr(s: CpuState, mnemonic: string): number {
  requireRing0(s, mnemonic);
  const index = s.regs[Reg.Ecx] >>> 0;
  if (!Object.values(Msr).includes(index)) generalProtection(`this processor has no MSR ${hex(index)}`);
  return index;
}

/** There is no microcode and no long mode, so those read as zero. */
export const rdmsr: Handler = (s, i) => {
  const index = selectedMsr(s, 'rdmsr');
  if (index === Msr.ApicBase) writeEdxEax(s, APIC_BASE | (s.board.isApicOn ? APIC_ON : 0n));
  else writeEdxEax(s, index === Msr.TimeStamp ? boardTime(s) + s.timeStampOffset : 0n);
  return i.next;
};

function writeApicBase({ board }: CpuState, value: bigint): void {
  const isOn = (value & APIC_ON) !== 0n;
  if (isOn && (value | 0x100n) !== (APIC_BASE | APIC_ON))
    unsupported('Moving the local APIC, or its x2APIC mode,');
  board.isApicOn = isOn;
}

export const wrmsr: Handler = (s, i) => {
  const index = selectedMsr(s, 'wrmsr');
  const low = s.regs[Reg.Eax];
  const value = (BigInt(s.regs[Reg.Edx]) << 32n) | BigInt(low >>> 0);
  if (index === Msr.TimeStamp) s.timeStampOffset = value - boardTime(s);
  else if (index === Msr.ApicBase) writeApicBase(s, value);
  else if (index === Msr.Efer && low & LONG_MODE_ENABLE)
    unsupported('Long mode (64-bit code, asked for with EFER.LME)');
  else if (index !== Msr.MicrocodeRevision && value !== 0n) unsupported(`Setting bits of MSR ${hex(index)}`);
  return i.next;
};
