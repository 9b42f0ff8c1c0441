import type { RegisterName, Registers, TableRegister } from '../cpu';
import type { Pc } from './service';

export interface KernelLoad {
  /** Physical. */
  address: number;
  bytes: Uint8Array;
  /** How many zeros follow the bytes. */
  zeros?: number;
  /** Absent for what the loader makes up itself, such as a memory map. */
  from?: { volume: number; offset: number };
}

/** What a boot loader would leave behind for a kernel, whatever the protocol between them. */
export interface KernelStart {
  /** Such as `Multiboot 2`. */
  protocol: string;
  /** What is done, in one line. */
  description: string;
  /** A later one lies over an earlier one. */
  loads: readonly KernelLoad[];
  /** The physical address of the first instruction. */
  entry: number;
  /** Present for a start in protected mode. The GDT is among the loads. */
  tables?: { gdtr: TableRegister; idtr: TableRegister };
  /** General registers that are left out hold zero. */
  registers: Partial<Registers>;
}

const CLEARED = { eax: 0, ebx: 0, ecx: 0, edx: 0, esi: 0, edi: 0, ebp: 0, esp: 0 };
const PROTECTION_ENABLE = 1;

export function startKernel({ cpu, memory, host }: Pc, kernel: KernelStart): void {
  host.setA20(true, 'BIOS');
  for (const { address, bytes, zeros = 0, from } of kernel.loads) {
    memory.writeBytes(address, bytes);
    memory.clear(address + bytes.length, zeros);
    if (from && bytes.length > 0) host.emit({ kind: 'file-load', ...from, length: bytes.length, address });
  }
  if (kernel.tables) {
    cpu.loadTable('gdtr', kernel.tables.gdtr);
    cpu.loadTable('idtr', kernel.tables.idtr);
    cpu.set('cr0', cpu.get('cr0') | PROTECTION_ENABLE);
  }
  for (const [name, value] of Object.entries({ ...CLEARED, ...kernel.registers }))
    cpu.set(name as RegisterName, value);
  host.emit({ kind: 'boot', protocol: kernel.protocol, text: kernel.description });
}
