import type { Drive } from '../disk/drives';
import { AbsentDevice, selectedUnit, type AtaDevice } from './ata-device';
import { AtaDisk } from './ata-disk';
import { Register } from './ata-registers';
import { AtapiDrive } from './atapi';
import { Irq, type IrqLine, type Stateful, type Wiring } from './wiring';

export const ATA_CHANNELS = [
  { data: 0x1f0, control: 0x3f6, irq: Irq.disk },
  { data: 0x170, control: 0x376, irq: Irq.secondDisk },
] as const;

const Control = { noInterrupt: 0x02, reset: 0x04, highBytes: 0x80 } as const;

const initialState = () => ({ control: 0, interrupting: false });

/** An ATA cable. Both devices hear what is written to a register; the selected one answers and takes commands. */
export class AtaChannel {
  state = initialState();
  /** Two, or none. */
  private readonly devices: AtaDevice[];

  constructor(
    readonly place: (typeof ATA_CHANNELS)[number],
    wiring: Wiring,
    private readonly irq: IrqLine,
    drives: readonly (Drive | undefined)[],
  ) {
    const interrupter = (interrupting: boolean) => this.setInterrupt(interrupting);
    const deviceFor = (drive?: Drive): AtaDevice =>
      drive
        ? new (drive.kind === 'cdrom' ? AtapiDrive : AtaDisk)(wiring, interrupter, drive)
        : new AbsentDevice();
    this.devices = drives.some(Boolean) ? drives.map(deviceFor) : [];
  }

  get parts(): Stateful[] {
    return this.devices.length > 0 ? [this, ...this.devices] : [];
  }

  reset(): void {
    this.state = initialState();
    for (const device of this.devices) device.reset('hardware');
  }

  /** On an empty channel every register reads as zero, as in QEMU. */
  read(port: number): number {
    const file = this.selected?.state;
    if (!file) return 0;
    if (port === this.place.control) return file.status;
    const register = port & 7;
    if (register === Register.command) {
      this.setInterrupt(false);
      return file.status;
    }
    if (register === Register.error) return file.error;
    if (register === Register.device) return file.registers[register];
    return (file.registers[register] >> (this.state.control & Control.highBytes ? 8 : 0)) & 0xff;
  }

  write(port: number, value: number): void {
    const { state, devices } = this;
    if (devices.length === 0) return;
    if (port === this.place.control) {
      if (value & Control.reset) for (const device of devices) device.reset('software');
      state.control = value;
      return this.setInterrupt(state.interrupting && !(value & Control.reset));
    }
    const register = port & 7;
    state.control &= ~Control.highBytes;
    if (register === Register.command) return this.selected?.runCommand(value);
    for (const { state: file } of devices) {
      const { registers } = file;
      registers[register] =
        register === Register.device ? value | 0xa0 : ((registers[register] << 8) | value) & 0xffff;
    }
  }

  readData(size: number): number {
    if (size === 4) return (this.readData(2) | (this.readData(2) << 16)) >>> 0;
    return (this.selected?.readWord() ?? 0) & (size === 1 ? 0xff : 0xffff);
  }

  writeData(value: number, size: number): void {
    this.selected?.writeWord(value & 0xffff);
    if (size === 4) this.selected?.writeWord(value >>> 16);
  }

  private get selected(): AtaDevice | undefined {
    const { devices } = this;
    return devices.length > 0 ? devices[selectedUnit(devices[0].state)] : undefined;
  }

  private setInterrupt(interrupting: boolean): void {
    this.state.interrupting = interrupting;
    this.irq(interrupting && !(this.state.control & Control.noInterrupt));
  }
}
