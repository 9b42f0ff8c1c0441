// What the keys of the user's keyboard, in any layout, are on the machine's US keyboard.
import { SHIFTED, Scan, UNSHIFTED } from '../../../../emulator/devices/scan-codes';
import type { KeyMove } from '../../../../emulator/types';

export type HostKeyEvent = Pick<
  KeyboardEvent,
  'key' | 'code' | 'shiftKey' | 'ctrlKey' | 'altKey' | 'metaKey' | 'getModifierState'
>;

export interface GuestKey extends Omit<KeyMove, 'down'> {
  /** Whether Shift must be down for the key to type what the user's key does. Absent: as it is. */
  shift?: boolean;
  /** Typed with AltGr or Option, which the program must not take for Control or Alt. */
  isComposed?: boolean;
}

const row = (first: number, codes: string): [string, number][] =>
  codes.split(' ').map((code, index) => [code, first + index]);
const each = (prefix: string, names: string): string => [...names].map((name) => prefix + name).join(' ');

/** Set 1 make codes by `KeyboardEvent.code`, which names a place on the keyboard. */
const PLACES = new Map([
  ...row(0x01, `Escape ${each('Digit', '1234567890')} Minus Equal Backspace`),
  ...row(0x0f, `Tab ${each('Key', 'QWERTYUIOP')} BracketLeft BracketRight Enter`),
  ...row(0x1d, `ControlLeft ${each('Key', 'ASDFGHJKL')} Semicolon Quote Backquote`),
  ...row(0x2a, `ShiftLeft Backslash ${each('Key', 'ZXCVBNM')} Comma Period Slash ShiftRight`),
  ...row(0x37, `NumpadMultiply AltLeft Space CapsLock ${each('F', '123456789')} F10 NumLock ScrollLock`),
  ...row(0x47, `${each('Numpad', '789')} NumpadSubtract ${each('Numpad', '456')} NumpadAdd`),
  ...row(0x4f, `${each('Numpad', '1230')} NumpadDecimal`),
  ...row(0x56, 'IntlBackslash F11 F12'),
  ...row(0xe01c, 'NumpadEnter ControlRight'),
  ...row(0xe035, 'NumpadDivide'),
  ...row(0xe038, 'AltRight'),
  ...row(0xe047, 'Home ArrowUp PageUp'),
  ...row(0xe04b, 'ArrowLeft'),
  ...row(0xe04d, 'ArrowRight'),
  ...row(0xe04f, 'End ArrowDown PageDown Insert Delete'),
]);

const isPrintable = (key: string): boolean => /^[ -~]$/.test(key);
const isFunctionKey = (key: string): boolean => /^F\d+$/.test(key);

/** Undefined for a key that is not Shift, Control or Alt. It goes by what the key does, wherever it is. */
export function modifierOf({ key, code }: HostKeyEvent): number | undefined {
  if (!['Shift', 'Control', 'Alt'].includes(key)) return undefined;
  return PLACES.get(key + (code.endsWith('Right') ? 'Right' : 'Left'));
}

/** Windows may report AltGr as Control with Alt, and a Mac reports Option as Alt. */
function isComposed(event: HostKeyEvent, isMac: boolean): boolean {
  const { key, code, ctrlKey, altKey } = event;
  if (!isMac && event.getModifierState('AltGraph')) return key.length === 1 || key === 'Dead';
  if (!altKey || ctrlKey === isMac || !isPrintable(key) || /[a-z\d]/i.test(key)) return false;
  return ![UNSHIFTED, SHIFTED].some((characters) => characters[PLACES.get(code) ?? 0] === key);
}

function characterKey(event: HostKeyEvent): GuestKey {
  const { key } = event;
  if (/[a-z]/i.test(key)) {
    const on = event.getModifierState('CapsLock');
    const isCapital = key !== key.toLowerCase();
    const scanCode = UNSHIFTED.indexOf(key.toLowerCase());
    // With Control or Alt, the case of `key` is not to be trusted.
    if (event.ctrlKey || event.altKey) return { scanCode };
    return { scanCode, shift: isCapital !== on, lock: { scanCode: Scan.capsLock, on } };
  }
  if (key === ' ') return { scanCode: UNSHIFTED.indexOf(key) };
  const shift = !UNSHIFTED.includes(key);
  return { scanCode: (shift ? SHIFTED : UNSHIFTED).indexOf(key), shift };
}

/** A key that types an ASCII character is the US key for that character. Any other goes by its place. */
export function guestKey(event: HostKeyEvent, isMac: boolean): GuestKey | undefined {
  const { key, code } = event;
  if (isComposed(event, isMac))
    return isPrintable(key) ? { ...characterKey(event), isComposed: true } : undefined;
  const isOnKeypad = code.startsWith('Numpad');
  if (isPrintable(key) && !isOnKeypad) return characterKey(event);
  const scanCode = isOnKeypad ? PLACES.get(code) : (PLACES.get(key) ?? PLACES.get(code));
  if (scanCode === undefined) return undefined;
  if (!/^Numpad(\d|Decimal)$/.test(code)) return { scanCode };
  return { scanCode, lock: { scanCode: Scan.numLock, on: isPrintable(key) !== event.shiftKey } };
}

/** The keys that leave the screen, open the command palette, or work the debugger. */
export function isEditorKey(event: HostKeyEvent, guest: GuestKey, stopped: boolean): boolean {
  const { key, shiftKey, ctrlKey, altKey, metaKey } = event;
  if (metaKey) return true;
  if (guest.isComposed) return false;
  if (shiftKey && (ctrlKey || key === 'Tab' || key === 'F5')) return true;
  return stopped && (ctrlKey || altKey || isFunctionKey(key));
}
