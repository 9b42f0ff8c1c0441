import type { Key, KeyMove } from '../types';
import { Scan, chordOf, codesFor } from './scan-codes';
import { milliseconds } from './time';
import type { IrqLine, Wiring } from './wiring';

const Mode = { interrupt: 0x01, system: 0x04, noKeyboard: 0x10, noMouse: 0x20, translate: 0x40 } as const;
const ACK = 0xfa;
const RESEND = 0xfe;
/** A handler that reads port 0x60 and then chains to the BIOS relies on this gap between bytes. */
const BYTE_TIME = milliseconds(1);
/** Long enough for a game that looks at port 0x60 once a tick. */
const HOLD_TIME = milliseconds(80);
const HURRIED_HOLD_TIME = milliseconds(10);
/** Stands in the queue between a key's press and its release. */
const HOLD = -1;
const QUEUE_LIMIT = 16_384;
const REPLY_LIMIT = 16;
const LOCK_KEYS: number[] = [Scan.capsLock, Scan.numLock];

const initialState = () => ({
  mode: 0,
  output: 0,
  outputFull: false,
  lastWriteWasCommand: false,
  /** A command to the controller, or to the keyboard, whose data byte comes next. */
  command: 0,
  keyboardCommand: 0,
  scanning: true,
  replies: [] as number[],
  typed: [] as number[],
  nextByteAt: 0,
  /** The keys that are down, and the locks that have been pressed an odd number of times. */
  held: [] as number[],
  locked: [] as number[],
  lastMoveWasPress: false,
});

const toggled = (keys: number[], key: number): number[] =>
  keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key];

/** The 8042 at ports 0x60 and 0x64, with a keyboard and no mouse. */
export class KeyboardController {
  state = initialState();

  constructor(
    private readonly wiring: Wiring,
    private readonly irq: IrqLine,
  ) {}

  reset(): void {
    this.state = initialState();
  }

  /** When the next typed byte reaches the output buffer. */
  get nextByte(): number {
    const { typed, outputFull, mode, nextByteAt } = this.state;
    return typed.length === 0 || outputFull || mode & Mode.noKeyboard ? Infinity : nextByteAt;
  }

  get interrupts(): boolean {
    return (this.state.mode & Mode.interrupt) !== 0;
  }

  /** Every earlier byte has been taken, and a key pressed now would arrive. */
  get isReady(): boolean {
    const { typed, outputFull, scanning, mode } = this.state;
    return typed.length === 0 && !outputFull && scanning && !(mode & Mode.noKeyboard);
  }

  /** Presses a key with its modifiers, and lets them go. */
  press(key: Key): void {
    const chord = chordOf(key);
    for (const scanCode of chord) this.send(scanCode, true);
    for (const scanCode of chord.toReversed()) this.send(scanCode, false);
  }

  move({ scanCode, down, lock }: KeyMove): void {
    const { held, locked } = this.state;
    // A keyboard does not store up repeats while nobody reads it.
    if (down && held.includes(scanCode) && this.hasUnreadBytes) return;
    if (lock && lock.on !== locked.includes(lock.scanCode)) this.press({ scanCode: lock.scanCode, ascii: 0 });
    this.send(scanCode, down);
  }

  advance(): boolean {
    if (this.wiring.now() < this.nextByte) return false;
    this.fillOutput(this.state.typed.shift() ?? 0);
    return true;
  }

  read(port: number): number {
    const { state } = this;
    if (!state.outputFull) this.wiring.polledKeyboard();
    if (port === 0x60) return this.takeOutput();
    const unlocked = 0x10;
    return unlocked | (state.lastWriteWasCommand ? 8 : 0) | (state.mode & Mode.system) | +state.outputFull;
  }

  write(port: number, value: number): void {
    const { state } = this;
    const { command } = state;
    this.wiring.commandedKeyboard();
    state.command = 0;
    state.lastWriteWasCommand = port === 0x64;
    if (port === 0x64) this.runCommand(value);
    else if (command === 0x60) state.mode = value;
    else if (command === 0xd1) this.writeOutputPort(value);
    else if (command === 0xd2) this.reply(value);
    else if (command === 0) this.sendToKeyboard(value);
    this.irq(state.outputFull && this.interrupts);
  }

  takeOutput(): number {
    const { state } = this;
    const byte = state.output;
    if (!state.outputFull) return byte;
    state.outputFull = false;
    this.irq(false);
    let delay = BYTE_TIME;
    if (state.typed[0] === HOLD) {
      state.typed.shift();
      delay = state.typed.includes(HOLD) ? HURRIED_HOLD_TIME : HOLD_TIME;
    }
    state.nextByteAt = this.wiring.now() + delay;
    this.reply();
    return byte;
  }

  private get hasUnreadBytes(): boolean {
    return this.state.outputFull || this.state.typed.length > 0;
  }

  private send(scanCode: number, down: boolean): void {
    const { state } = this;
    const wasDown = state.held.includes(scanCode);
    // A full queue still takes the releases that it owes.
    if (down ? state.typed.length > QUEUE_LIMIT : !wasDown) return;
    if (down !== wasDown) state.held = toggled(state.held, scanCode);
    if (!state.scanning) return;
    if (down && LOCK_KEYS.includes(scanCode)) state.locked = toggled(state.locked, scanCode);
    // A key that is let go before the guest has seen it go down would be down for no time at all.
    if (!down && state.lastMoveWasPress && this.hasUnreadBytes) state.typed.push(HOLD);
    state.lastMoveWasPress = down;
    state.typed.push(...codesFor(scanCode, !down, state.mode & Mode.translate ? 1 : 2));
  }

  private fillOutput(byte: number): void {
    this.state.output = byte;
    this.state.outputFull = true;
    this.irq(this.interrupts);
  }

  private reply(...bytes: number[]): void {
    const { replies, outputFull } = this.state;
    if (replies.length < REPLY_LIMIT) replies.push(...bytes);
    const next = outputFull ? undefined : replies.shift();
    if (next !== undefined) this.fillOutput(next);
  }

  private runCommand(command: number): void {
    const { state } = this;
    if (command === 0x60 || (command >= 0xd1 && command <= 0xd4)) state.command = command;
    else if (command === 0x20) this.reply(state.mode);
    else if (command === 0xa7) state.mode |= Mode.noMouse;
    else if (command === 0xa8) state.mode &= ~Mode.noMouse;
    else if (command === 0xa9 || command === 0xab) this.reply(0);
    else if (command === 0xaa) this.reply(0x55);
    else if (command === 0xad) state.mode |= Mode.noKeyboard;
    else if (command === 0xae) state.mode &= ~Mode.noKeyboard;
    else if (command === 0xc0) this.reply(0x80);
    else if (command === 0xd0) this.reply(this.wiring.isA20On() ? 0xcf : 0xcd);
    else if (command === 0xdd || command === 0xdf) this.writeOutputPort(command);
    else if (command >= 0xf0 && !(command & 1)) {
      this.wiring.requestReset('The program reset the machine through the keyboard controller (port 0x64).');
    }
  }

  private writeOutputPort(value: number): void {
    this.wiring.setA20((value & 2) !== 0, 'keyboard controller');
    if (value & 1) return;
    this.wiring.requestReset(
      "The program reset the machine: it cleared bit 0 of the keyboard controller's output port.",
    );
  }

  private sendToKeyboard(value: number): void {
    const { state } = this;
    const translated = (state.mode & Mode.translate) !== 0;
    const awaited = state.keyboardCommand;
    state.keyboardCommand = 0;
    state.mode &= ~Mode.noKeyboard;
    if (awaited === 0xf0 && value === 0) return this.reply(ACK, translated ? 0x41 : 2);
    if (awaited !== 0) return this.reply(ACK);
    switch (value) {
      case 0xed: // lights
      case 0xf0: // scan code set
      case 0xf3: // repeat rate
        state.keyboardCommand = value;
        return this.reply(ACK);
      case 0xee: // echo
        return this.reply(value);
      case 0xf2: // identify
        return this.reply(ACK, 0xab, translated ? 0x41 : 0x83);
      case 0xf4: // enable
      case 0xf5: // disable
      case 0xf6: // defaults
        state.scanning = value !== 0xf5;
        return this.reply(ACK);
      case 0xff: // reset and self-test
        state.scanning = true;
        return this.reply(ACK, 0xaa);
      default:
        return this.reply(RESEND);
    }
  }
}
