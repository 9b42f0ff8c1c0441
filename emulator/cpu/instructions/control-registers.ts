import { hex } from '../../wording';
import { Dr6, Dr7, recordDebugCauses } from '../debug-registers';
import type { Handler } from '../decode/instruction';
import { generalProtection, invalidOpcode, raise, unsupported, Vector } from '../faults';
import { requireRing0 } from '../protection/privilege';
import { Cr0, Cr4 } from '../registers';
import type { CpuState } from '../state';
import { readRmWord, writeRmWord } from './operands';

const STATUS_WORD = Cr0.ProtectionEnable | Cr0.MonitorCoprocessor | Cr0.Emulation | Cr0.TaskSwitched;
const CR0_BITS =
  STATUS_WORD |
  Cr0.NumericError |
  Cr0.WriteProtect |
  Cr0.AlignmentMask |
  Cr0.NotWriteThrough |
  Cr0.CacheDisable |
  Cr0.Paging;
/** Up to OSXMMEXCPT. A loader may set these on its way to something that we can then name. */
const CR4_BITS = 0x7ff;

function checkPaging(cr0: number, cr4: number): void {
  if (cr0 & Cr0.Paging && cr4 & Cr4.PhysicalAddressExtension)
    unsupported('PAE paging (CR4.PAE), which long mode uses too,');
}

function writeCr0(s: CpuState, value: number): void {
  if (value & Cr0.Paging && !(value & Cr0.ProtectionEnable))
    generalProtection('CR0.PG cannot be set without CR0.PE');
  if (value & Cr0.NotWriteThrough && !(value & Cr0.CacheDisable)) {
    generalProtection('CR0.NW cannot be set without CR0.CD');
  }
  checkPaging(value, s.cr4);
  const changed = s.cr0 ^ value;
  s.cr0 = (value & CR0_BITS) | Cr0.ExtensionType;
  if (changed & (Cr0.Paging | Cr0.WriteProtect)) s.mmu.flush();
  s.controlsChanged();
}

function writeCr4(s: CpuState, value: number): void {
  if (value & ~CR4_BITS) generalProtection(`CR4 has no bits ${hex(value & ~CR4_BITS)} on this processor`);
  if (value & Cr4.VirtualInterrupts) unsupported('The virtual interrupt flag (CR4.VME and CR4.PVI)');
  checkPaging(s.cr0, value);
  s.cr4 = value;
  s.mmu.flush();
}

export function writeControlRegister(s: CpuState, index: number, value: number): void {
  if (index === 0) return writeCr0(s, value);
  if (index === 4) return writeCr4(s, value);
  s[index === 2 ? 'cr2' : 'cr3'] = value;
  if (index === 3) s.mmu.flush();
}

export function writeDebugRegister(s: CpuState, index: number, value: number): void {
  if (index === 6) s.dr[6] = (value & 0xe00f) | 0xffff0ff0;
  else if (index === 7) s.dr[7] = (value & 0xffff23ff) | 0x400;
  else s.dr[index] = value;
  s.controlsChanged();
}

// In these moves the variant is the number of the special register.

export const moveFromControl: Handler = (s, i) => {
  requireRing0(s, `reading CR${i.variant}`);
  s.regs[i.rm] = [s.cr0, 0, s.cr2, s.cr3, s.cr4][i.variant];
  return i.next;
};

export const moveToControl: Handler = (s, i) => {
  requireRing0(s, `writing CR${i.variant}`);
  writeControlRegister(s, i.variant, s.regs[i.rm]);
  return i.next;
};

/** Checks the access, and gives the register meant: DR4 and DR5 are old names for DR6 and DR7. */
function debugRegister(s: CpuState, index: number): number {
  const alias = index === 4 || index === 5;
  if (alias && s.cr4 & Cr4.DebugExtensions) invalidOpcode(`DR${index} does not exist when CR4.DE is set`);
  requireRing0(s, `access to DR${index}`);
  if (s.dr[7] & Dr7.GeneralDetect) raise(Vector.Debug, recordDebugCauses(s, Dr6.RegisterAccess));
  return alias ? index + 2 : index;
}

export const moveFromDebug: Handler = (s, i) => {
  s.regs[i.rm] = s.dr[debugRegister(s, i.variant)];
  return i.next;
};

export const moveToDebug: Handler = (s, i) => {
  writeDebugRegister(s, debugRegister(s, i.variant), s.regs[i.rm]);
  return i.next;
};

export const smsw: Handler = (s, i) => {
  writeRmWord(s, i, s.cr0);
  return i.next;
};

/** Can enter protected mode, but not leave it. */
export const lmsw: Handler = (s, i) => {
  requireRing0(s, 'lmsw');
  writeCr0(s, (s.cr0 & (~STATUS_WORD | Cr0.ProtectionEnable)) | (readRmWord(s, i) & STATUS_WORD));
  return i.next;
};

export const clts: Handler = (s, i) => {
  requireRing0(s, 'clts');
  s.cr0 &= ~Cr0.TaskSwitched;
  return i.next;
};

export const hlt: Handler = (s, i) => {
  requireRing0(s, 'hlt');
  s.halted = true;
  s.endBurst();
  return i.next;
};

/** There is no cache, and the TLB is never stale, so only the privilege check is left. */
export function cacheControl(mnemonic: string): Handler {
  return (s, i) => {
    requireRing0(s, mnemonic);
    return i.next;
  };
}
