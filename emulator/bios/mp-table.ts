// How a kernel learns of the APICs: the MultiProcessor Specification, version 1.4.
import { PROCESSOR_FEATURES, PROCESSOR_SIGNATURE } from '../cpu';
import { IO_APIC_ADDRESS, IO_APIC_VERSION, pinOf } from '../devices/io-apic';
import { LOCAL_APIC_ADDRESS, LOCAL_APIC_VERSION } from '../devices/local-apic';
import { Irq } from '../devices/wiring';

const REVISION = 4;
const Entry = { processor: 0, bus: 1, ioApic: 2, interrupt: 3, localInterrupt: 4 } as const;
const Kind = { vectored: 0, nmi: 1, legacy: 3 } as const;
const [ENABLED, BOOTS] = [1, 2];
const [POINTER_SIZE, HEADER_SIZE] = [16, 44];

const letters = (text: string): number[] => [...text].map((letter) => letter.charCodeAt(0));
const number = (value: number, size: number): number[] =>
  [0, 8, 16, 24].slice(0, size).map((shift) => (value >>> shift) & 0xff);
const zeros = (count: number): number[] => new Array<number>(count).fill(0);

const withChecksum = (bytes: number[], at: number): number[] =>
  bytes.with(at, -bytes.reduce((sum, byte) => sum + byte) & 0xff);

/** The floating pointer, which must lie at a multiple of 16, and after it the table. */
export function buildMpTable(address: number): number[] {
  const irqs = Array.from({ length: 16 }, (_, irq) => irq).filter((irq) => irq !== Irq.cascade);
  const identity = [PROCESSOR_SIGNATURE, PROCESSOR_FEATURES].flatMap((value) => number(value, 4));
  const entries = [
    [Entry.processor, 0, LOCAL_APIC_VERSION, ENABLED | BOOTS, ...identity, ...zeros(8)],
    [Entry.bus, 0, ...letters('ISA   ')],
    [Entry.ioApic, 0, IO_APIC_VERSION, ENABLED, ...number(IO_APIC_ADDRESS, 4)],
    ...irqs.map((irq) => [Entry.interrupt, Kind.vectored, 0, 0, 0, irq, 0, pinOf(irq)]),
    [Entry.localInterrupt, Kind.legacy, 0, 0, 0, 0, 0, 0],
    [Entry.localInterrupt, Kind.nmi, 0, 0, 0, 0, 0xff, 1],
  ];
  const body = entries.flat();
  const header = [
    ...[...letters('PCMP'), ...number(HEADER_SIZE + body.length, 2), REVISION, 0],
    ...[...letters('BOOTSCOPPC          '), ...zeros(6), ...number(entries.length, 2)],
    ...[...number(LOCAL_APIC_ADDRESS, 4), ...zeros(4)],
  ];
  const pointer = [...letters('_MP_'), ...number(address + POINTER_SIZE, 4), 1, REVISION, ...zeros(6)];
  return [...withChecksum(pointer, 10), ...withChecksum([...header, ...body], 7)];
}
