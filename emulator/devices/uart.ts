import { milliseconds } from './time';
import type { IrqLine, Wiring } from './wiring';

export const COM1 = 0x3f8;
export const Uart = {
  data: 0,
  interruptEnable: 1,
  interruptId: 2,
  lineControl: 3,
  modemControl: 4,
  lineStatus: 5,
  modemStatus: 6,
  scratch: 7,
} as const;

export const DIVISOR_LATCH = 0x80;
const Modem = { out2: 0x08, loopback: 0x10 } as const;
const Cause = { modem: 0, none: 1, transmitterEmpty: 2, received: 4, overrun: 6, timeout: 12 } as const;
const RING_CHANGED = 0x04;
const TRIGGER_LEVELS = [1, 4, 8, 14];
const FIFO_SIZE = 16;
/** Fewer looks at the line status than this may be a driver that only empties the port as it starts. */
const POLLS_BEFORE_INPUT = 8;
/** For a program that takes input by interrupts. It is about the pace of 1,200 baud. */
const INPUT_INTERVAL = milliseconds(10);

const initialState = () => ({
  divisor: 12,
  interruptEnable: 0,
  lineControl: 0,
  modemControl: Modem.out2 as number,
  scratch: 0,
  fifo: false,
  triggerLevel: 1,
  overrun: false,
  /** The low half of the modem status. */
  modemChanges: 0,
  transmitterEmptied: false,
  received: [] as number[],
  /** How much of the input has come, how often the guest has looked for more, and when more comes unasked. */
  inputTaken: 0,
  emptyPolls: 0,
  nextByte: Infinity,
});

/** A 16550A that sends at once. It receives its input a byte at a time, so that none is lost. */
export class SerialPort {
  state = initialState();

  constructor(
    private readonly wiring: Wiring,
    private readonly irq: IrqLine,
    private readonly input: Uint8Array = new Uint8Array(),
  ) {}

  reset(): void {
    this.state = { ...initialState(), inputTaken: this.state.inputTaken };
  }

  /** Says whether a byte came. */
  advance(): boolean {
    if (this.wiring.now() < this.state.nextByte) return false;
    this.takeInput();
    return true;
  }

  /** Lets the next byte of the input come, if there is room for it. */
  takeInput(): void {
    const { state } = this;
    if (!this.canTakeInput) return;
    state.emptyPolls = 0;
    this.receive(this.input[state.inputTaken++]);
    this.wiring.progressed();
    this.updateInterrupt();
  }

  read(port: number): number {
    const value = this.readRegister(port & 7);
    this.updateInterrupt();
    return value;
  }

  write(port: number, value: number): void {
    const { state } = this;
    const latched = state.lineControl & DIVISOR_LATCH;
    switch (port & 7) {
      case Uart.data:
        if (latched) state.divisor = (state.divisor & 0xff00) | value;
        else this.transmit(value);
        break;
      case Uart.interruptEnable:
        if (latched) {
          state.divisor = (state.divisor & 0xff) | (value << 8);
        } else {
          if (value & ~state.interruptEnable & 2) state.transmitterEmptied = true;
          state.interruptEnable = value & 0x0f;
        }
        break;
      case Uart.interruptId:
        this.controlFifo(value);
        break;
      case Uart.lineControl:
        state.lineControl = value;
        break;
      case Uart.modemControl:
        this.controlModem(value);
        break;
      case Uart.scratch:
        state.scratch = value;
    }
    this.updateInterrupt();
  }

  private readRegister(register: number): number {
    const { state } = this;
    const latched = state.lineControl & DIVISOR_LATCH;
    switch (register) {
      case Uart.data:
        return latched ? state.divisor & 0xff : (state.received.shift() ?? 0);
      case Uart.interruptEnable:
        return latched ? state.divisor >> 8 : state.interruptEnable;
      case Uart.interruptId: {
        const { cause } = this;
        if (cause === Cause.transmitterEmpty) state.transmitterEmptied = false;
        return cause | (state.fifo ? 0xc0 : 0);
      }
      case Uart.lineControl:
        return state.lineControl;
      case Uart.modemControl:
        return state.modemControl;
      case Uart.lineStatus: {
        if (this.canTakeInput && ++state.emptyPolls >= POLLS_BEFORE_INPUT) this.takeInput();
        const { overrun } = state;
        state.overrun = false;
        return 0x60 | (overrun ? 2 : 0) | (state.received.length > 0 ? 1 : 0);
      }
      case Uart.modemStatus: {
        const { modemChanges } = state;
        state.modemChanges = 0;
        return this.modemInputs | modemChanges;
      }
      default:
        return state.scratch;
    }
  }

  private get canTakeInput(): boolean {
    const { inputTaken, received, modemControl } = this.state;
    return inputTaken < this.input.length && received.length === 0 && !(modemControl & Modem.loopback);
  }

  private get modemInputs(): number {
    const lines = this.state.modemControl;
    const looped = ((lines & 0x0c) << 4) | ((lines & 2) << 3) | ((lines & 1) << 5);
    return lines & Modem.loopback ? looped : 0xb0;
  }

  private controlModem(value: number): void {
    const before = this.modemInputs >> 4;
    this.state.modemControl = value & 0x1f;
    const after = this.modemInputs >> 4;
    // Only the end of a ring counts as a change.
    this.state.modemChanges |= (before ^ after) & ~(after & RING_CHANGED);
  }

  private controlFifo(value: number): void {
    const { state } = this;
    const fifo = (value & 1) !== 0;
    if (fifo !== state.fifo || (fifo && value & 2)) state.received = [];
    if (fifo !== state.fifo) state.transmitterEmptied = true;
    state.fifo = fifo;
    state.triggerLevel = fifo ? TRIGGER_LEVELS[value >> 6] : 1;
  }

  private receive(byte: number): void {
    const { state } = this;
    if (state.received.length < (state.fifo ? FIFO_SIZE : 1)) {
      state.received.push(byte);
    } else {
      state.overrun = true;
      if (!state.fifo) state.received = [byte];
    }
  }

  private transmit(byte: number): void {
    const { state } = this;
    if (state.modemControl & Modem.loopback) this.receive(byte);
    else this.wiring.output('serial', byte);
    // The last look at the status was for room to send.
    state.emptyPolls = Math.max(0, state.emptyPolls - 1);
    this.irq(false);
    state.transmitterEmptied = true;
  }

  private get cause(): number {
    const { interruptEnable, received, triggerLevel, overrun, transmitterEmptied, modemChanges } = this.state;
    if (interruptEnable & 4 && overrun) return Cause.overrun;
    // Characters take no time here, so neither does the timeout, which lasts four of them.
    if (interruptEnable & 1 && received.length > 0)
      return received.length < triggerLevel ? Cause.timeout : Cause.received;
    if (interruptEnable & 2 && transmitterEmptied) return Cause.transmitterEmpty;
    return interruptEnable & 8 && modemChanges ? Cause.modem : Cause.none;
  }

  private updateInterrupt(): void {
    const { state } = this;
    const expectsInput = state.interruptEnable & 1 && this.canTakeInput;
    state.nextByte = expectsInput ? Math.min(state.nextByte, this.wiring.now() + INPUT_INTERVAL) : Infinity;
    // On a PC/AT, OUT2 joins the line to the 8259A. Kernels that use the I/O APIC were written without it.
    const isRequesting = this.cause !== Cause.none;
    this.irq(isRequesting, isRequesting && (state.modemControl & Modem.out2) !== 0);
  }
}
