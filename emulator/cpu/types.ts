export type SegmentName = 'es' | 'cs' | 'ss' | 'ds' | 'fs' | 'gs';
export type GeneralName = 'eax' | 'ecx' | 'edx' | 'ebx' | 'esp' | 'ebp' | 'esi' | 'edi';
export type SystemName = 'cr0' | 'cr2' | 'cr3' | 'cr4' | 'dr0' | 'dr1' | 'dr2' | 'dr3' | 'dr6' | 'dr7';
export type RegisterName = GeneralName | SegmentName | SystemName | 'eip' | 'eflags';

/** Unsigned values; a segment register gives its selector. */
export type Registers = Record<RegisterName, number>;

export type CpuMode = 'real' | 'protected' | 'virtual-8086';

/** A segment register with its hidden descriptor cache. */
export interface SegmentState {
  selector: number;
  base: number;
  /** In bytes, granularity applied. */
  limit: number;
  /** Byte 5 of the descriptor: present, DPL, S and type. */
  access: number;
  /** The D/B bit. */
  big: boolean;
}

export interface TableRegister {
  base: number;
  limit: number;
}

/** A call or interrupt that has not returned. */
export interface CallRecord {
  kind: 'near' | 'far' | 'software-interrupt' | 'hardware-interrupt' | 'exception';
  /** CS and EIP of the calling or interrupted instruction. */
  cs: number;
  eip: number;
  /** The same place as a linear address. */
  address: number;
  bits: 16 | 32;
  /** Linear address of the routine that was entered. */
  target: number;
  /** Linear address of the return address on the stack. */
  stackAddress: number;
  /** The count of steps just after the call: the general registers are still the caller's, but for ESP. */
  entered: number;
  vector?: number;
}

export interface Fault {
  vector: number;
  errorCode?: number;
  /** Such as `#GP(0x28): selector 0x28 is past the GDT's limit 0x17`. */
  message: string;
}

/** One step of a `rep movs` or `rep stos`, or a run of them done at once. Addresses are physical. */
export interface StringTransfer {
  kind: 'copy' | 'fill';
  /** Lowest address read; 0 for a fill. */
  source: number;
  /** Lowest address written. */
  destination: number;
  length: number;
  itemSize: 1 | 2 | 4;
  backwards: boolean;
  /** Rounds still to do. */
  remaining: number;
}

export type CpuEvent =
  /** An exception on its way to the guest's handler. */
  | { kind: 'fault'; fault: Fault }
  /** `int n`, `int3` or `into`, before it is delivered. */
  | { kind: 'software-interrupt'; vector: number }
  | { kind: 'port'; port: number; size: 1 | 2 | 4; write: boolean; value: number }
  | { kind: 'mode-switch'; from: CpuMode; to: CpuMode }
  /** `thread` may have changed. */
  | { kind: 'stack-switch' }
  | { kind: 'string-transfer'; transfer: StringTransfer };

/** Lets a debugger see chosen instructions at no cost to the others. Addresses are physical. */
export interface CodeMarks {
  /** Asked when an instruction is decoded, so again whenever its bytes have been written. */
  isMarked(address: number): boolean;
  /**
   * Called once each time a step ends with a marked instruction next, however the run is sliced; not
   * between the rounds of a `rep`. True stops the run there.
   */
  arrive(address: number): boolean;
}

/** One step of a walk through the page tables. */
export interface PageEntry {
  level: 'directory' | 'table';
  index: number;
  /** Physical, after the A20 gate. */
  address: number;
  value: number;
  /** It maps 4 MiB itself, and leads to no table. */
  isLarge: boolean;
}
