import { biosHex, hex, plural } from '../wording';
import { Bda, ONE_MIB } from './data-area';
import { memoryMap } from './memory-map';
import { ROM_SEGMENT, Rom } from './rom';
import { addressOf, defineServices, fail, setCarry, succeed, type Outcome, type Pc } from './service';

export const UNSUPPORTED_FUNCTION = 0x86;
const SMAP = 0x534d4150;
const MAP_ENTRY_SIZE = 20;
const SIXTEEN_MIB = 16 * ONE_MIB;

function getMapEntry(pc: Pc): Outcome {
  const { cpu } = pc;
  const map = memoryMap(pc.memorySize);
  const refuse = (reason: string) =>
    fail(pc, `error ${biosHex(UNSUPPORTED_FUNCTION)}: ${reason}`, UNSUPPORTED_FUNCTION);
  if (cpu.edx !== SMAP) return refuse(`EDX must be ${hex(SMAP)} ('SMAP')`);
  if (cpu.ecx < MAP_ENTRY_SIZE) return refuse(`ECX must be at least ${MAP_ENTRY_SIZE}`);
  if (cpu.bx >= map.length) return refuse('there is no such entry');
  const { start, end, usable } = map[cpu.bx];
  const entry = Uint32Array.of(start, 0, end - start, 0, usable ? 1 : 2);
  pc.memory.writeBytes(addressOf(pc, 'es', cpu.di), new Uint8Array(entry.buffer));
  [cpu.eax, cpu.ebx, cpu.ecx] = [SMAP, (cpu.bx + 1) % map.length, MAP_ENTRY_SIZE];
  setCarry(pc, false);
  return { result: `${hex(start)} to ${hex(end - 1)} is ${usable ? 'usable' : 'reserved'}` };
}

/** The bases of the source and destination descriptors in the table at ES:SI. */
function blockMoveAddresses(pc: Pc): number[] {
  return [0x10, 0x18].map((offset) => {
    const descriptor = addressOf(pc, 'es', pc.cpu.si) + offset;
    return (pc.memory.read32(descriptor + 2) & 0xffffff) + pc.memory.read8(descriptor + 7) * SIXTEEN_MIB;
  });
}

const a20Service = (subservice: number, on: boolean) => ({
  service: 0x24,
  subservice,
  name: `turn A20 ${on ? 'on' : 'off'}`,
  summary: on ? 'Makes every odd MiB of memory reachable.' : 'Makes addresses wrap at 1 MiB, as on the 8086.',
  outputs: 'ah cf',
  run(pc: Pc) {
    pc.host.setA20(on, 'BIOS');
    return succeed(pc);
  },
});

const MISCELLANEOUS = defineServices(0x15, [
  a20Service(0x00, false),
  a20Service(0x01, true),
  {
    service: 0x24,
    subservice: 0x02,
    name: 'get the state of A20',
    summary: 'Returns AL = 1 if A20 is on.',
    outputs: 'ax cf',
    run(pc) {
      pc.cpu.al = +pc.host.isA20On();
      return succeed(pc, pc.cpu.al ? 'on' : 'off');
    },
  },
  {
    service: 0x24,
    subservice: 0x03,
    name: 'get the ways to switch A20',
    summary: 'Returns in BX: bit 0 for the keyboard controller, bit 1 for port 0x92.',
    outputs: 'ah bx cf',
    run(pc) {
      const { keyboardController } = pc.profile;
      pc.cpu.bx = keyboardController ? 3 : 2;
      return succeed(pc, keyboardController ? 'the keyboard controller and port 0x92' : 'port 0x92');
    },
  },
  {
    service: 0x4f,
    name: 'filter a scan code',
    summary:
      'IRQ 1 calls this with each scan code in AL. A hook may change AL, or clear CF to swallow the code.',
    outputs: 'cf',
    routine: true,
    run: (pc) => setCarry(pc, true),
  },
  {
    service: 0x87,
    name: 'copy extended memory',
    summary: 'Copies CX words between the segments of the descriptors at ES:SI + 0x10 and ES:SI + 0x18.',
    inputs: 'cx es si',
    outputs: 'ah cf',
    request(pc) {
      const [source, destination] = blockMoveAddresses(pc);
      return `copy ${plural(pc.cpu.cx * 2, 'byte')} from ${hex(source)} to ${hex(destination)}`;
    },
    run(pc) {
      const [source, destination] = blockMoveAddresses(pc);
      pc.host.copyPhysical(source, destination, pc.cpu.cx * 2);
      return succeed(pc);
    },
  },
  {
    service: 0x88,
    name: 'get extended memory size',
    summary: 'Returns the KiB of memory above 1 MiB in AX.',
    outputs: 'ax cf',
    run(pc) {
      pc.cpu.ax = Math.min((pc.memorySize - ONE_MIB) >> 10, 63 << 10);
      setCarry(pc, false);
      return { result: `${pc.cpu.ax} KiB` };
    },
  },
  {
    service: 0xc0,
    name: 'get system configuration',
    summary: "Points ES:BX to a table with the machine's model and features.",
    outputs: 'ah es bx cf',
    run(pc) {
      pc.cpu.set('es', ROM_SEGMENT);
      pc.cpu.bx = Rom.configuration;
      return succeed(pc);
    },
  },
  {
    service: 0xc1,
    name: 'get the extended data area',
    summary: "Returns the extended BIOS data area's segment in ES.",
    outputs: 'es cf',
    run(pc) {
      pc.cpu.set('es', pc.memory.read16(Bda.extendedSegment));
      setCarry(pc, false);
    },
  },
  {
    service: 0xe8,
    subservice: 0x01,
    name: 'get memory size',
    summary: 'Returns the KiB from 1 to 16 MiB in AX and CX, and the 64 KiB blocks above that in BX and DX.',
    outputs: 'ax bx cx dx cf',
    run(pc) {
      const { cpu, memorySize } = pc;
      cpu.ax = cpu.cx = (Math.min(memorySize, SIXTEEN_MIB) - ONE_MIB) >> 10;
      cpu.bx = cpu.dx = Math.max(0, memorySize - SIXTEEN_MIB) >> 16;
      setCarry(pc, false);
      return { result: `${memorySize / ONE_MIB} MiB` };
    },
  },
  {
    service: 0xe8,
    subservice: 0x20,
    name: 'get memory map',
    summary:
      "Call with EDX = 'SMAP', ECX = 20 or more, and EBX = 0 at first. Writes one range to ES:DI " +
      '(start, length, type), and returns EBX for the next call, or 0 after the last.',
    inputs: 'ebx ecx edx es di',
    outputs: 'eax ebx ecx cf',
    request: ({ cpu }) => `get entry ${cpu.bx} of the memory map`,
    run: getMapEntry,
  },
]);

export const SYSTEM_SERVICES = [
  ...defineServices(0x11, [
    {
      name: 'get equipment list',
      summary: 'Returns in AX the word at 0x410, which counts the floppy drives and the ports.',
      outputs: 'ax',
      run({ cpu, memory }) {
        cpu.ax = memory.read16(Bda.equipment);
        return { result: hex(cpu.ax, 4) };
      },
    },
  ]),
  ...defineServices(0x12, [
    {
      name: 'get conventional memory size',
      summary: 'Returns in AX the KiB of memory that are free for use from address 0.',
      outputs: 'ax',
      run({ cpu, memory }) {
        cpu.ax = memory.read16(Bda.memoryKiB);
        return { result: `${cpu.ax} KiB` };
      },
    },
  ]),
  ...MISCELLANEOUS,
];
