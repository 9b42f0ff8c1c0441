import type { Drive } from '../disk/drives';
import { SECTOR_SIZE } from '../disk/types';
import { Command, Failure, Status, taskFileAfterReset, type AtaDevice, type Interrupter } from './ata-device';
import { identifyCdDrive } from './ata-identity';
import { Register } from './ata-registers';
import { NO_SENSE, PACKET_SIZE, UNREADABLE, replyTo, type Sense } from './atapi-packets';
import type { Wiring } from './wiring';

const SIGNATURE = 0xeb14;
const [DEVICE_RESET, PACKET, IDENTIFY_PACKET_DEVICE] = [0x08, 0xa0, 0xa1];
/** Commands for a disk, which it answers with its signature. That is how drivers find it. */
const SIGNED_REFUSALS = [0x20, Command.identify];
/** Power states, flush and set features: nothing to do. */
const ACCEPTED = [0xe0, 0xe1, 0xe6, 0xe7, 0xef];
/** In the count register: what the drive wants next. */
const Reason = { packet: 1, data: 2, done: 3 } as const;
const USES_DMA = 1;
const LARGEST_BLOCK = 0xfffe;

const initialState = () => ({
  ...taskFileAfterReset(0, SIGNATURE),
  phase: undefined as 'packet' | 'data' | 'identity' | undefined,
  /** The packet as it comes in, and then the reply, or its next 512 bytes. */
  buffer: new Uint8Array(SECTOR_SIZE),
  position: 0,
  /** The buffer's place on the CD, in sectors of 512 bytes, if the reply is read from there. */
  lba: undefined as number | undefined,
  /** The bytes of the reply still to go: in all, and before the next interrupt. */
  remaining: 0,
  inBlock: 0,
  blockLimit: 0,
  sense: NO_SENSE,
});

/** A CD drive that takes packets, in PIO mode. It is never busy. */
export class AtapiDrive implements AtaDevice {
  state = initialState();

  constructor(
    private readonly wiring: Wiring,
    private readonly setInterrupt: Interrupter,
    private readonly drive: Drive,
  ) {}

  reset(): void {
    this.state = initialState();
  }

  runCommand(command: number): void {
    const { state } = this;
    const { registers } = state;
    this.setInterrupt(false);
    Object.assign(state, { phase: undefined, position: 0, lba: undefined, error: 0, status: Status.ready });
    if (command === PACKET && !(registers[Register.error] & USES_DMA)) {
      const limit = (registers[Register.middle] & 0xff) | ((registers[Register.high] & 0xff) << 8);
      state.blockLimit = limit & LARGEST_BLOCK || LARGEST_BLOCK;
      return this.request('packet', Reason.packet);
    }
    if (command === DEVICE_RESET || command === Command.diagnose) {
      this.reset();
      this.state.registers[Register.device] = registers[Register.device];
      if (command === DEVICE_RESET) return;
    } else if (command === IDENTIFY_PACKET_DEVICE) {
      state.buffer.set(identifyCdDrive(this.drive));
      Object.assign(state, { phase: 'identity', status: Status.ready | Status.dataRequest });
    } else if (!ACCEPTED.includes(command)) {
      const signed = initialState().registers.with(Register.device, registers[Register.device]);
      if (SIGNED_REFUSALS.includes(command)) state.registers = signed;
      this.refuse(Failure.aborted);
    }
    this.setInterrupt(true);
  }

  writeWord(word: number): void {
    const { state } = this;
    if (state.phase !== 'packet') return;
    state.buffer[state.position++] = word;
    state.buffer[state.position++] = word >> 8;
    if (state.position === PACKET_SIZE) this.runPacket();
  }

  readWord(): number {
    const { state, wiring } = this;
    if (state.phase !== 'data' && state.phase !== 'identity') return 0;
    if (state.position === 0) wiring.sectorStarted('read');
    const word = state.buffer[state.position] | (state.buffer[state.position + 1] << 8);
    state.position += 2;
    wiring.progressed();
    if (state.phase === 'data') this.moveOn();
    else if (state.position === SECTOR_SIZE) Object.assign(state, { phase: undefined, status: Status.ready });
    return word;
  }

  private runPacket(): void {
    const { state } = this;
    const reply = replyTo(state.buffer, this.drive.disk, state.sense);
    if ('sense' in reply) return this.finish(reply.sense);
    state.position = 0;
    if ('bytes' in reply) {
      state.buffer.fill(0).set(reply.bytes);
      state.remaining = reply.bytes.length;
    } else {
      state.remaining = reply.sectors * SECTOR_SIZE;
      if (!this.fetchSector(reply.lba)) return;
    }
    this.offerBlock();
  }

  private moveOn(): void {
    const { state } = this;
    state.remaining -= 2;
    state.inBlock -= 2;
    if (state.position === SECTOR_SIZE && state.lba !== undefined) {
      this.wiring.sectorFinished('read', this.drive, state.lba);
      if (state.remaining > 0 && !this.fetchSector(state.lba + 1)) return;
    }
    if (state.inBlock <= 0) this.offerBlock();
  }

  private fetchSector(lba: number): boolean {
    const sector = this.drive.disk.readSector(lba);
    if (sector) this.state.buffer.set(sector);
    else this.finish(UNREADABLE);
    Object.assign(this.state, { lba, position: 0 });
    return sector !== undefined;
  }

  private offerBlock(): void {
    const { state } = this;
    if (state.remaining <= 0) return this.finish(NO_SENSE);
    state.inBlock = Math.min(state.remaining, state.blockLimit);
    state.registers[Register.middle] = state.inBlock & 0xff;
    state.registers[Register.high] = state.inBlock >> 8;
    this.request('data', Reason.data);
    this.setInterrupt(true);
  }

  private request(phase: 'packet' | 'data', reason: number): void {
    Object.assign(this.state, { phase, status: Status.ready | Status.dataRequest });
    this.state.registers[Register.count] = reason;
  }

  private finish(sense: Sense): void {
    Object.assign(this.state, { phase: undefined, status: Status.ready, sense });
    this.state.registers[Register.count] = Reason.done;
    if (sense !== NO_SENSE) this.refuse(sense.key << 4);
    this.setInterrupt(true);
  }

  private refuse(error: number): void {
    Object.assign(this.state, { error, status: (Status.ready & ~Status.seekComplete) | Status.error });
  }
}
