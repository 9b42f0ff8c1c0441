import { Bios } from './bios/bios';
import { entryAddress } from './bios/boot';
import type { KernelStart } from './bios/kernel-start';
import type { BiosProfile } from './bios/profiles';
import { isInRom } from './bios/rom';
import type { BiosHost } from './bios/service';
import { Cpu, type Board } from './cpu';
import { Chipset } from './devices/chipset';
import { TextTail } from './devices/text-tail';
import { milliseconds } from './devices/time';
import type { Stateful } from './devices/wiring';
import { attachDrives, type Drive } from './disk/drives';
import type { DiskImage, Medium, Volume } from './disk/types';
import { WritableDisk } from './disk/writable-disk';
import { EventBus } from './events';
import { Memory, type MappedDevices } from './memory/memory';
import { PortTransfers } from './port-transfers';
import type { A20Switch, Key, MachineEvent, RunResult } from './types';
import { SpinDetector } from './waiting/spin-detector';
import { Timekeeper } from './waiting/timekeeper';

export interface MachineOptions {
  disk: DiskImage;
  medium: Medium;
  /** All that bytes can be loaded from, `disk` first. The disks and the CD among them are attached. */
  volumes?: readonly Volume[];
  /** Started in place of the disk's boot sector. */
  kernel?: KernelStart;
  /** In bytes, and a multiple of 1 MiB. */
  memorySize?: number;
  profile: BiosProfile;
  /** The sectors that hold the first instruction of the program under test. */
  programSectors: number[];
  /** Typed one at a time as the guest asks. */
  keys?: Key[];
  /** Received on COM1, a byte at a time as the guest asks. */
  serialInput?: Uint8Array;
  /** The clock at power-on, in milliseconds since 1970. */
  clockStart?: number;
}

const DEFAULT_CLOCK_START = Date.UTC(2025, 0, 1, 12);
/** A loop on `rdtsc` names no moment that it waits for, so its time is moved on in strides of this. */
const TIME_STAMP_STRIDE = milliseconds(20);
const TRAP_FLAG = 0x100;
const [GATE_SIZE, GATE_ACCESS_BYTE, GATE_PRESENT] = [8, 5, 0x80];

function volumesOf({ disk, medium, volumes }: MachineOptions): Volume[] {
  const [first, ...others] = volumes ?? [{ index: 0, name: 'the disk', kind: medium, disk }];
  return [{ ...first, disk }, ...others].map((volume) =>
    volume.kind === 'cdrom' || volume.kind === 'file'
      ? volume
      : { ...volume, disk: new WritableDisk(volume.disk) },
  );
}

/** Joins the processor, the devices and the BIOS: each of them sees the others through this. */
export class Motherboard implements Board, BiosHost, MappedDevices {
  readonly events = new EventBus();
  readonly memory: Memory;
  readonly cpu: Cpu;
  readonly spins: SpinDetector;
  /** With the guest's writes. */
  readonly volumes: readonly Volume[];
  readonly chipset: Chipset;
  readonly bios: Bios;
  readonly time: Timekeeper;
  state = { resetPending: false };
  tails = { serial: new TextTail(), 'debug-port': new TextTail() };
  /** Why the processor's run was ended, or a step refused, by something here. */
  verdict: RunResult | undefined;
  private readonly portTransfers: PortTransfers;
  private readonly profile: BiosProfile;

  constructor(options: MachineOptions) {
    const { profile, kernel, programSectors, keys = [], clockStart = DEFAULT_CLOCK_START } = options;
    this.profile = profile;
    this.volumes = volumesOf(options);
    const drives = attachDrives(this.volumes, profile);
    const memory = (this.memory = new Memory(options.memorySize));
    const cpu = (this.cpu = new Cpu(memory, this, entryAddress({ drives, kernel })));
    const spins = (this.spins = new SpinDetector(cpu, memory));
    this.portTransfers = new PortTransfers(cpu, drives.real);
    const chipset = (this.chipset = new Chipset(this, {
      drives: drives.real,
      hasKeyboardPorts: profile.keyboardController,
      clockStart,
      serialInput: options.serialInput,
    }));
    const parts = { cpu, chipset, drives, kernel, profile, host: this };
    this.bios = new Bios(parts, memory, this.events, programSectors);
    this.time = new Timekeeper({
      cpu,
      chipset,
      spins,
      script: keys,
      isHooked: (vector) => this.bios.isHooked(vector),
      hasGate: (vector) => this.hasGate(vector),
      report: (result) => this.endRun(result),
    });
    memory.a20 = profile.a20;
    memory.devices = this;
  }

  /** Everything whose state is plain data. */
  get parts(): Stateful[] {
    return [this, this.bios, this.time, this.spins, this.portTransfers, ...this.chipset.parts];
  }

  get writableDisks(): WritableDisk[] {
    return this.volumes.flatMap(({ disk }) => (disk instanceof WritableDisk ? disk : []));
  }

  /** The reset line. Memory keeps its contents. */
  reset(): void {
    this.state.resetPending = false;
    this.memory.a20 = this.profile.a20;
    this.chipset.reset();
    this.bios.reset();
    this.cpu.reset();
    this.time.progressed();
    this.time.settle();
    this.events.emit({ kind: 'reset' });
  }

  // What the processor sees.

  readPort(port: number, size: number): number {
    const value = this.chipset.read(port, size);
    this.settle();
    return value;
  }

  writePort(port: number, size: number, value: number): void {
    this.chipset.write(port, size, value);
    this.settle();
  }

  readMapped(address: number, size: number): number | undefined {
    const value = this.chipset.readMapped(address, size);
    if (value !== undefined) this.settle();
    return value;
  }

  writeMapped(address: number, size: number, value: number): void {
    if (this.chipset.writeMapped(address, size, value)) this.settle();
  }

  get isApicOn(): boolean {
    return this.chipset.interrupts.localApic.state.isOn;
  }

  set isApicOn(isOn: boolean) {
    const { localApic } = this.chipset.interrupts;
    if (!isOn) localApic.reset();
    localApic.state.isOn = isOn;
    this.settle();
  }

  acknowledgeInterrupt(): number {
    const vector = this.chipset.interrupts.acknowledge();
    this.cpu.setInterruptLine(this.chipset.interrupts.isRequesting);
    return vector;
  }

  alarm(): void {
    const moved = this.portTransfers.take();
    if (moved) this.bios.announceTransfer(moved.drive, moved.transfer);
    this.time.alarm();
  }

  biosTrap(id: number): boolean {
    if (!this.bios.trap(id)) return false;
    this.settle();
    return true;
  }

  isUnhandled(_vector: number, handler: number): boolean {
    return isInRom(handler);
  }

  jumpsToItself(): boolean {
    if (this.cpu.get('eflags') & TRAP_FLAG && this.bios.isHooked(1)) return false;
    const prospect = this.time.awaitInterrupt(true);
    if (prospect === 'key') this.verdict = { kind: 'key-wait' };
    if (prospect === 'interrupt') this.settle();
    return prospect !== 'interrupt';
  }

  arriveAtEntry(): void {
    this.bios.arriveAtEntry();
  }

  timeStamp(): number {
    this.polledClock(this.now() + TIME_STAMP_STRIDE);
    this.settle();
    return this.now();
  }

  emit(event: MachineEvent): void {
    this.events.emit(event);
  }

  // What the devices see.

  now(): number {
    return this.time.now;
  }

  polledClock(changesAt: number): void {
    this.time.polledClock(changesAt);
  }

  polledKeyboard(): void {
    this.time.polledKeyboard();
  }

  commandedKeyboard(): void {
    this.time.state.emptyKeyboardPolls = 0;
  }

  progressed(): void {
    this.time.progressed();
  }

  output(channel: 'serial' | 'debug-port', byte: number): void {
    const text = String.fromCharCode(byte);
    this.tails[channel] = this.tails[channel].append(text);
    this.progressed();
    this.emit({ kind: 'output', channel, text });
  }

  log(text: string): void {
    this.emit({ kind: 'device', text });
  }

  isA20On(): boolean {
    return this.memory.a20;
  }

  setA20(enabled: boolean, by: A20Switch): void {
    if (enabled === this.memory.a20) return;
    this.memory.a20 = enabled;
    this.emit({ kind: 'a20', enabled, by });
  }

  requestReset(message: string): void {
    this.state.resetPending = true;
    this.announceReboot(message);
  }

  sectorStarted(operation: 'read' | 'write'): void {
    this.portTransfers.started(operation);
  }

  sectorFinished(operation: 'read' | 'write', drive: Drive, lba: number): void {
    this.portTransfers.finished(operation, drive, lba);
  }

  // What the BIOS sees besides.

  copyPhysical(source: number, destination: number, length: number): void {
    const { memory } = this;
    const { a20 } = memory;
    if (length === 0) return;
    memory.a20 = true;
    memory.writeBytes(destination, memory.readBytes(source, length));
    memory.a20 = a20;
    const transfer = { source, destination, length, backwards: false, remaining: 0 };
    this.emit({ kind: 'string-transfer', transfer: { kind: 'copy', itemSize: 2, ...transfer } });
  }

  sleep(until: number): void {
    this.time.sleep(until);
  }

  awaitKey(): boolean {
    const prospect = this.time.awaitKey();
    if (prospect === 'key') this.verdict = { kind: 'key-wait' };
    if (prospect === 'nothing') {
      this.refuse('halt', 'The BIOS waits for a key that cannot come: IRQ 1 is off, or waits for an EOI.');
    }
    return prospect === 'interrupt';
  }

  announceReboot(message: string): void {
    this.endRun({ kind: 'reboot', message });
  }

  refuse(kind: 'halt' | 'no-boot', message: string): void {
    this.verdict = { kind, message };
  }

  private hasGate(vector: number): boolean {
    const { base, limit } = this.cpu.idtr;
    const access = this.cpu.physicalAddress((base + vector * GATE_SIZE + GATE_ACCESS_BYTE) >>> 0);
    const isWithin = (vector + 1) * GATE_SIZE - 1 <= limit;
    return isWithin && access !== undefined && (this.memory.peek(access) & GATE_PRESENT) !== 0;
  }

  private endRun(verdict: RunResult): void {
    if (this.verdict?.kind !== 'reboot') this.verdict = verdict;
    this.cpu.endRun();
  }

  private settle(): void {
    this.time.settle();
    if (this.portTransfers.state.finished) this.cpu.setAlarm(this.cpu.steps + 1);
  }
}
