import type { KernelStart, Registers } from '../../../emulator';
import { hex, plural } from '../../common/format';
import { doubleWords } from './fields';
import type { MemoryPlan } from './memory-plan';
import type { KernelRequest } from './request';

/** Among the option ROMs, like that of QEMU's loader, where no kernel is loaded over it. */
const GDT_ADDRESS = 0xca000;
const [FLAT_CODE, FLAT_DATA] = [0x00cf9a00, 0x00cf9200].map((upper) => [0xffff, upper]);
const DESCRIPTOR_SIZE = 8;
const INTERRUPTS_OFF = 0x2;

/** The Multiboot specifications leave most of this open, but kernels come to rely on one loader's choices. */
export interface Handover {
  protocol: string;
  /** The data selector is the next. */
  codeSelector: number;
  idtLimit: number;
  registers: Pick<Registers, 'eax' | 'ebx' | 'ecx' | 'esp' | 'eip'>;
}

/** In 32-bit protected mode, with flat segments, and without paging or interrupts. */
export function startInFlatMode(
  { kernel, modules }: KernelRequest,
  plan: MemoryPlan,
  { protocol, codeSelector: cs, idtLimit, registers }: Handover,
): KernelStart {
  const data = cs + DESCRIPTOR_SIZE;
  plan.put(GDT_ADDRESS, doubleWords(...new Array<number>(cs / 4).fill(0), ...FLAT_CODE, ...FLAT_DATA));
  const given = modules.length > 0 ? ` with ${plural(modules.length, 'module')}` : '';
  const { eax, ebx, eip } = registers;
  return {
    protocol,
    description: `started ${kernel.name}${given} at ${hex(eip)}; EAX is ${hex(eax)}, and EBX points to the boot information at ${hex(ebx)}`,
    loads: plan.loads,
    entry: eip,
    tables: {
      gdtr: { base: GDT_ADDRESS, limit: data + DESCRIPTOR_SIZE - 1 },
      idtr: { base: 0, limit: idtLimit },
    },
    registers: { cs, ds: data, es: data, fs: data, gs: data, ss: data, eflags: INTERRUPTS_OFF, ...registers },
  };
}
