import { ataPositions, type Drive } from '../disk/drives';
import { ATA_CHANNELS, AtaChannel } from './ata';
import { InterruptRoutes } from './interrupt-routes';
import { KeyboardController } from './keyboard-controller';
import { InterruptControllers } from './pic';
import { IntervalTimer } from './pit';
import { RealTimeClock } from './rtc';
import { COM1, SerialPort } from './uart';
import { Vga } from './vga';
import { Irq, type IrqLine, type Stateful, type Wiring } from './wiring';

interface PortDevice {
  read(port: number): number;
  write(port: number, value: number): void;
}

export interface ChipsetOptions {
  drives: readonly Drive[];
  /** Without it the ports are dead, and keys reach only the BIOS, as with a USB keyboard. */
  hasKeyboardPorts: boolean;
  clockStart: number;
  serialInput?: Uint8Array;
}

const DEBUG_PORT = 0xe9;
const RESET_CONTROL = 0xcf9;
/** What a port with nothing behind it reads as. */
const FLOATING_BUS = 0xff;

/** The devices, joined to their ports and interrupt lines. */
export class Chipset {
  readonly pic = new InterruptControllers();
  readonly interrupts: InterruptRoutes;
  readonly timer: IntervalTimer;
  readonly clock: RealTimeClock;
  readonly keyboard: KeyboardController;
  readonly serial: SerialPort;
  readonly vga: Vga;
  private readonly channels: AtaChannel[];
  private readonly ports = new Map<number, PortDevice>();

  constructor(
    private readonly wiring: Wiring,
    options: ChipsetOptions,
  ) {
    this.interrupts = new InterruptRoutes(wiring, this.pic);
    const line =
      (irq: number): IrqLine =>
      (level, levelAtPic) =>
        this.interrupts.setLine(irq, level, levelAtPic);
    this.timer = new IntervalTimer(wiring, line(Irq.timer));
    this.clock = new RealTimeClock(wiring, line(Irq.clock), options.clockStart);
    this.keyboard = new KeyboardController(wiring, line(Irq.keyboard));
    this.serial = new SerialPort(wiring, line(Irq.serial), options.serialInput);
    this.vga = new Vga(wiring);
    const positions = ataPositions(options.drives);
    this.channels = ATA_CHANNELS.map(
      (place, index) =>
        new AtaChannel(place, wiring, line(place.irq), positions.slice(2 * index, 2 * index + 2)),
    );
    this.connectPorts(options.hasKeyboardPorts);
  }

  get parts(): Stateful[] {
    const disks = this.channels.flatMap((channel) => channel.parts);
    const { localApic, ioApic } = this.interrupts;
    return [
      this.pic,
      localApic,
      ioApic,
      this.timer,
      this.clock,
      this.keyboard,
      this.serial,
      this.vga,
      ...disks,
    ];
  }

  /** The clock and its memory run on a battery. */
  reset(): void {
    const { localApic, ioApic } = this.interrupts;
    for (const device of [
      this.pic,
      localApic,
      ioApic,
      this.timer,
      this.keyboard,
      this.serial,
      this.vga,
      ...this.channels,
    ])
      device.reset();
  }

  /** When a device next does something by itself. */
  get nextEvent(): number {
    return Math.min(
      this.timer.state.nextInterrupt,
      this.clock.state.nextInterrupt,
      this.keyboard.nextByte,
      this.serial.state.nextByte,
      this.interrupts.localApic.state.nextInterrupt,
    );
  }

  /** When a timer, the clock or the serial port next interrupts, counting only the lines that `counts`. */
  nextTimedInterrupt(counts: (irq: number) => boolean): number {
    const at = (irq: number, time: number) => (time < Infinity && counts(irq) ? time : Infinity);
    return Math.min(
      at(Irq.timer, this.timer.state.nextInterrupt),
      at(Irq.clock, this.clock.state.nextInterrupt),
      at(Irq.serial, this.serial.state.nextByte),
      at(Irq.apicTimer, this.interrupts.localApic.state.nextInterrupt),
    );
  }

  /** Lets the devices do what is due, and says whether any did. */
  advance(): boolean {
    return [
      this.timer.advance(),
      this.clock.advance(),
      this.keyboard.advance(),
      this.serial.advance(),
      this.interrupts.localApic.advance(),
    ].includes(true);
  }

  read(port: number, size: number): number {
    const channel = this.channelWithDataAt(port);
    if (channel) return channel.readData(size);
    let value = 0;
    for (let index = 0; index < size; index++) {
      value |= (this.ports.get(port + index)?.read(port + index) ?? FLOATING_BUS) << (8 * index);
    }
    return value >>> 0;
  }

  write(port: number, size: number, value: number): void {
    const channel = this.channelWithDataAt(port);
    if (channel) return channel.writeData(value, size);
    // A wide write to the PCI address port, 0xcf8, must not reach the reset register beside it.
    if (port === RESET_CONTROL && value & 4) {
      return this.wiring.requestReset('The program reset the machine through port 0xcf9.');
    }
    for (let index = 0; index < size; index++) {
      this.ports.get(port + index)?.write(port + index, (value >>> (8 * index)) & 0xff);
    }
  }

  /** For a physical address beyond memory. The registers there are double words, 16 bytes apart. */
  readMapped(address: number, size: number): number | undefined {
    const register = this.interrupts.deviceAt(address)?.read(address & 0xff0);
    if (register === undefined) return undefined;
    return address & 0xc ? 0 : (register >>> (8 * (address & 3))) & (-1 >>> (32 - 8 * size));
  }

  /** False if nothing is there. Only a whole register can be written. */
  writeMapped(address: number, size: number, value: number): boolean {
    const device = this.interrupts.deviceAt(address);
    if ((address & 0xf) === 0 && (size === 4 || (address & 0xfff) === 0))
      device?.write(address & 0xff0, value);
    return device !== undefined;
  }

  private channelWithDataAt(port: number): AtaChannel | undefined {
    const [first, second] = this.channels;
    return port === first.place.data ? first : port === second.place.data ? second : undefined;
  }

  private connectPorts(hasKeyboardPorts: boolean): void {
    const { wiring, timer } = this;
    const connect = (first: number, count: number, device: PortDevice) => {
      for (let port = first; port < first + count; port++) this.ports.set(port, device);
    };
    connect(0x20, 2, this.pic);
    connect(0xa0, 2, this.pic);
    connect(0x40, 4, timer);
    connect(0x61, 1, { read: () => timer.readPort61(), write: (_, value) => timer.writePort61(value) });
    if (hasKeyboardPorts) for (const port of [0x60, 0x64]) connect(port, 1, this.keyboard);
    connect(0x70, 2, this.clock);
    connect(0x92, 1, {
      read: () => (wiring.isA20On() ? 2 : 0),
      write: (_, value) => this.writePort92(value),
    });
    connect(DEBUG_PORT, 1, { read: () => DEBUG_PORT, write: (_, byte) => wiring.output('debug-port', byte) });
    for (const channel of this.channels) {
      connect(channel.place.data, 8, channel);
      connect(channel.place.control, 1, channel);
    }
    connect(0x3b0, 0x30, this.vga);
    connect(COM1, 8, this.serial);
  }

  private writePort92(value: number): void {
    this.wiring.setA20((value & 2) !== 0, 'port 0x92');
    if (value & 1) this.wiring.requestReset('The program reset the machine: it set bit 0 of port 0x92.');
  }
}
