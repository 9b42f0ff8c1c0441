import { Scan } from '../../../../emulator/devices/scan-codes';
import type { KeyMove } from '../../../../emulator/types';
import { type GuestKey, guestKey, type HostKeyEvent, isEditorKey, modifierOf } from './guest-keys';

const SHIFTS: number[] = [Scan.leftShift, Scan.rightShift];
const LOCKS: number[] = [Scan.capsLock, Scan.numLock, Scan.scrollLock];
/** Each modifier's flag in an event, and its two keys. */
const MODIFIERS = [
  ['ctrlKey', [Scan.control, Scan.rightControl]],
  ['altKey', [Scan.alt, Scan.rightAlt]],
  ['shiftKey', SHIFTS],
] as const;

/**
 * Turns the browser's key events into the moves of the machine's keys, and owes a release for every press.
 *
 * While the machine is stopped, a modifier goes down only along with a key. On its own it is most likely the
 * start of one of the editor's shortcuts, and as an input it would discard the recorded future.
 */
export class GuestKeyboard {
  /** The scan code that each of the user's keys holds down. */
  private readonly held = new Map<string, number>();
  private usersModifiers: number[] = [];
  private guestsModifiers: number[] = [];

  constructor(
    private readonly send: (move: KeyMove) => void,
    private readonly isMac: boolean,
  ) {}

  /** False if the key is left to the editor. */
  keyDown(event: HostKeyEvent, stopped: boolean): boolean {
    if (event.metaKey) {
      // A Mac sends no releases while Command is down.
      this.releaseAll();
      return false;
    }
    this.followModifiers(event, true);
    if (modifierOf(event) !== undefined || event.key === 'AltGraph') {
      this.restoreModifiers(stopped);
      return !stopped;
    }
    const key = guestKey(event, this.isMac);
    if (!key || isEditorKey(event, key, stopped)) return false;
    const { scanCode, lock } = key;
    const before = this.held.get(event.code);
    if (before === scanCode && LOCKS.includes(scanCode)) return true;
    // A repeat is another key if Shift has changed since, on a layout that pairs the characters otherwise.
    if (before !== scanCode) this.release(event.code);
    this.setModifiers(this.modifiersFor(key));
    this.held.set(event.code, scanCode);
    this.send({ scanCode, down: true, ...(lock && { lock }) });
    return true;
  }

  /** False if the key is left to the editor. */
  keyUp(event: HostKeyEvent, stopped: boolean): boolean {
    const wasOurs = this.held.has(event.code) || (modifierOf(event) !== undefined && !stopped);
    this.release(event.code);
    this.followModifiers(event, false);
    this.restoreModifiers(stopped);
    return wasOurs;
  }

  /** For when the releases will go to another window. */
  releaseAll(): void {
    for (const code of this.held.keys()) this.release(code);
    this.usersModifiers = [];
    this.setModifiers([]);
  }

  private release(code: string): void {
    const scanCode = this.held.get(code);
    this.held.delete(code);
    if (scanCode !== undefined) this.send({ scanCode, down: false });
  }

  /** The event's flags make up for presses and releases that happened while the focus was elsewhere. */
  private followModifiers(event: HostKeyEvent, down: boolean): void {
    const moved = modifierOf(event);
    const known = this.usersModifiers.filter((scanCode) => scanCode !== moved);
    if (down && moved !== undefined) known.push(moved);
    const isAltGr = event.key === 'AltGraph' || (!this.isMac && event.getModifierState('AltGraph'));
    this.usersModifiers = MODIFIERS.flatMap(([flag, keys]) => {
      const pressed = keys.filter((scanCode) => known.includes(scanCode));
      if (isAltGr && flag !== 'shiftKey') return [];
      if (!event[flag]) return pressed.filter((scanCode) => scanCode === moved);
      // On Linux, a modifier's flag may still be set in its own release.
      const wasLetGo = !down && keys.some((scanCode) => scanCode === moved);
      return pressed.length > 0 || wasLetGo ? pressed : [keys[0]];
    });
  }

  private modifiersFor({ shift, isComposed }: GuestKey): number[] {
    const shifts = this.usersModifiers.filter((scanCode) => SHIFTS.includes(scanCode));
    const others = isComposed ? [] : this.usersModifiers.filter((scanCode) => !SHIFTS.includes(scanCode));
    if (shift === false) return others;
    return [...others, ...(shift && shifts.length === 0 ? [Scan.leftShift] : shifts)];
  }

  private restoreModifiers(stopped: boolean): void {
    const isDown = (scanCode: number) => this.guestsModifiers.includes(scanCode);
    this.setModifiers(stopped ? this.usersModifiers.filter(isDown) : this.usersModifiers);
  }

  private setModifiers(wanted: number[]): void {
    const before = this.guestsModifiers;
    this.guestsModifiers = wanted;
    for (const scanCode of before) if (!wanted.includes(scanCode)) this.send({ scanCode, down: false });
    for (const scanCode of wanted) if (!before.includes(scanCode)) this.send({ scanCode, down: true });
  }
}
