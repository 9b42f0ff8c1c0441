import type { Drive } from '../disk/drives';
import { capacityOf, type Geometry } from '../disk/geometry';
import { SECTOR_SIZE } from '../disk/types';
import {
  Command,
  DIAGNOSIS_PASSED,
  Failure,
  Status,
  taskFileAfterReset,
  type AtaDevice,
  type Interrupter,
} from './ata-device';
import { MULTIPLE_LIMIT, identifyDisk } from './ata-identity';
import { Register, addressIn, sectorCountIn, showProgress, type Addressing } from './ata-registers';
import type { Wiring } from './wiring';

const READS = [0x20, 0x21, 0x24, 0x29, 0xc4];
const WRITES = [0x30, 0x31, 0x34, 0x39, 0xc5];
const VERIFIES = [0x40, 0x41, 0x42];
const LBA48_COMMANDS = [0x24, 0x29, 0x34, 0x39, 0x42];
const MULTIPLES = [0x29, 0x39, 0xc4, 0xc5];
/** Recalibrate, seek, power states, flush and set features: nothing to do. */
const ACCEPTED = [0x10, 0x70, 0xe0, 0xe1, 0xe2, 0xe3, 0xe7, 0xea, 0xef];
const SET_GEOMETRY = 0x91;
const SET_MULTIPLE = 0xc6;

const initialState = () => ({
  ...taskFileAfterReset(Status.ready, 0),
  transfer: undefined as 'read' | 'write' | 'identify' | undefined,
  lba: 0,
  remaining: 0,
  addressing: undefined as Addressing | undefined,
  /** An interrupt comes for each block of this many sectors. */
  blockSize: 1,
  sectorsDone: 0,
  settings: { multiple: MULTIPLE_LIMIT, geometry: undefined as Geometry | undefined },
  buffer: new Uint8Array(SECTOR_SIZE),
  position: 0,
});

/** A hard disk in PIO mode. It is never busy. */
export class AtaDisk implements AtaDevice {
  state = initialState();

  constructor(
    private readonly wiring: Wiring,
    private readonly setInterrupt: Interrupter,
    private readonly drive: Drive,
  ) {}

  reset(kind: 'hardware' | 'software'): void {
    this.state = { ...initialState(), ...(kind === 'software' && { settings: this.state.settings }) };
  }

  readWord(): number {
    const { state } = this;
    if (state.transfer !== 'read' && state.transfer !== 'identify') return 0xffff;
    if (state.position === 0) this.wiring.sectorStarted('read');
    const word = state.buffer[state.position] | (state.buffer[state.position + 1] << 8);
    state.position += 2;
    this.wiring.progressed();
    if (state.position === SECTOR_SIZE) {
      if (state.transfer === 'read') this.wiring.sectorFinished('read', this.drive, state.lba);
      if (this.moveOn()) this.offerSector();
    }
    return word;
  }

  writeWord(value: number): void {
    const { state } = this;
    if (state.transfer !== 'write') return;
    if (state.position === 0) this.wiring.sectorStarted('write');
    state.buffer[state.position++] = value;
    state.buffer[state.position++] = value >> 8;
    this.wiring.progressed();
    if (state.position < SECTOR_SIZE) return;
    if (!this.drive.writable?.writeSector(state.lba, state.buffer)) return this.fail(Failure.aborted);
    this.wiring.sectorFinished('write', this.drive, state.lba);
    if (!this.moveOn() || this.isBetweenBlocks) this.setInterrupt(true);
  }

  runCommand(command: number): void {
    const { drive, state } = this;
    this.setInterrupt(false);
    const { settings } = state;
    const count = state.registers[Register.count] & 0xff;
    Object.assign(state, {
      transfer: undefined,
      addressing: undefined,
      sectorsDone: 0,
      position: 0,
      error: 0,
      status: Status.ready,
    });
    if (command === Command.identify) {
      Object.assign(state, { transfer: 'identify', remaining: 1, status: Status.ready | Status.dataRequest });
      state.buffer.set(identifyDisk(drive, settings.geometry ?? drive.physical, settings.multiple));
    } else if (command === Command.diagnose) {
      Object.assign(state, { error: DIAGNOSIS_PASSED, registers: initialState().registers });
    } else if (command === SET_MULTIPLE) {
      const isValid = count <= MULTIPLE_LIMIT && (count & (count - 1)) === 0;
      settings.multiple = isValid ? count : 0;
      if (!isValid) return this.fail(Failure.aborted);
    } else if (command === SET_GEOMETRY) {
      if (count === 0) return this.fail(Failure.aborted);
      const heads = (state.registers[Register.device] & 0x0f) + 1;
      const cylinders = Math.min(0xffff, Math.floor(capacityOf(drive.physical) / (heads * count)));
      settings.geometry = { cylinders, heads, sectorsPerTrack: count };
    } else if ([READS, WRITES, VERIFIES].some((commands) => commands.includes(command))) {
      return this.startTransfer(drive, command);
    } else if (!ACCEPTED.includes(command)) {
      return this.fail(Failure.aborted);
    }
    this.setInterrupt(true);
  }

  private get isBetweenBlocks(): boolean {
    return this.state.sectorsDone % this.state.blockSize === 0;
  }

  private startTransfer(drive: Drive, command: number): void {
    const { state } = this;
    const { multiple, geometry = drive.physical } = state.settings;
    const addressing = { wide: LBA48_COMMANDS.includes(command), geometry };
    const blockSize = MULTIPLES.includes(command) ? multiple : 1;
    if (blockSize === 0) return this.fail(Failure.aborted);
    const lba = addressIn(state.registers, addressing);
    if (lba === undefined) return this.fail(Failure.notFound);
    const remaining = sectorCountIn(state.registers, addressing);
    const { sectorCount } = drive.disk;
    if (lba + remaining > sectorCount) {
      showProgress(state.registers, addressing, Math.max(lba, sectorCount), remaining);
      return this.fail(Failure.notFound);
    }
    if (VERIFIES.includes(command)) {
      showProgress(state.registers, addressing, lba + remaining - 1, 0);
      return this.setInterrupt(true);
    }
    Object.assign(state, { addressing, blockSize, lba, remaining });
    state.status |= Status.dataRequest;
    state.transfer = READS.includes(command) ? 'read' : 'write';
    if (state.transfer === 'read') this.offerSector();
  }

  private offerSector(): void {
    const sector = this.drive.disk.readSector(this.state.lba);
    if (!sector) return this.fail(Failure.uncorrectable);
    this.state.buffer.set(sector);
    if (this.isBetweenBlocks) this.setInterrupt(true);
  }

  /** Ends a sector, and says whether another follows. */
  private moveOn(): boolean {
    const { state } = this;
    state.position = 0;
    state.sectorsDone++;
    if (--state.remaining > 0) {
      state.lba++;
      return true;
    }
    this.endCommand(Status.ready);
    return false;
  }

  private endCommand(status: number): void {
    const { registers, addressing, lba, remaining } = this.state;
    if (addressing) showProgress(registers, addressing, lba, remaining);
    Object.assign(this.state, { transfer: undefined, status });
  }

  private fail(error: number): void {
    this.state.error = error;
    this.endCommand(Status.ready | Status.error);
    this.setInterrupt(true);
  }
}
