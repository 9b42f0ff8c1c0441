import { describe, expect, it } from 'vitest';
import { GuestKeyboard } from '../../../extension/panels/web/tabs/guest-keyboard';
import { boot, runToEnd } from '../../emulator/machine/rig';

/** A keyboard that is given events as a browser makes them. `flags` is a text such as 'ctrl alt CapsLock'. */
function keyboardOn({ isMac = false, stopped = false } = {}) {
  const moves = [];
  const keyboard = new GuestKeyboard((move) => moves.push(move), isMac);
  const event = (key, code = key, flags = '') => ({
    key,
    code,
    ...Object.fromEntries(
      ['shift', 'ctrl', 'alt', 'meta'].map((name) => [`${name}Key`, flags.includes(name)]),
    ),
    getModifierState: (name) => flags.includes(name),
  });
  return {
    down: (...parts) => keyboard.keyDown(event(...parts), stopped),
    up: (...parts) => keyboard.keyUp(event(...parts), stopped),
    tap(...parts) {
      const isTaken = this.down(...parts);
      this.up(...parts);
      return isTaken;
    },
    blur: () => keyboard.releaseAll(),
    sent: () => moves.map(({ scanCode, down }) => (down ? '+' : '-') + scanCode.toString(16)).join(' '),
    /** What a program gets from int 16h/10h. */
    words() {
      const { machine } = boot(
        '1: mov $0x10,%ah; int $0x16; out %al,$0xe9; mov %ah,%al; out %al,$0xe9; jmp 1b',
      );
      for (const move of moves) machine.moveKey(move);
      runToEnd(machine);
      machine.release();
      const bytes = Buffer.from(machine.debugPortText, 'latin1');
      return Array.from({ length: bytes.length / 2 }, (_, index) => bytes.readUInt16LE(2 * index));
    },
    text() {
      return String.fromCharCode(...this.words().map((word) => word & 0xff));
    },
  };
}

it.each(['', 'shift', 'CapsLock', 'shift CapsLock'])(
  'gives every printable character as itself, wherever the layout has it: %j',
  (flags) => {
    const keyboard = keyboardOn();
    const text = String.fromCharCode(...Array.from({ length: 0x5f }, (_, index) => 0x20 + index));
    for (const character of text) keyboard.tap(character, 'KeyQ', flags);
    expect(keyboard.text()).toBe(text);
  },
);

it.each([
  ['Enter', 'Enter', '', 0x1c0d],
  ['Escape', 'Escape', '', 0x011b],
  ['Escape', 'CapsLock', '', 0x011b],
  ['Backspace', 'Backspace', '', 0x0e08],
  ['F1', 'F1', '', 0x3b00],
  ['F3', 'F3', 'shift', 0x5600],
  ['ArrowUp', 'ArrowUp', '', 0x48e0],
  ['PageDown', 'PageDown', '', 0x51e0],
  ['c', 'KeyC', 'ctrl', 0x2e03],
  ['2', 'Digit2', 'ctrl', 0x0300],
  ['6', 'Digit6', 'ctrl', 0x071e],
  ['-', 'Minus', 'ctrl', 0x0c1f],
  ['Tab', 'Tab', 'ctrl', 0x9400],
  ['x', 'KeyX', 'alt', 0x2d00],
  ['-', 'Slash', 'alt', 0x8200],
  ['[', 'BracketLeft', 'ctrl alt', 0x1a00],
  ['@', 'KeyQ', 'ctrl alt', 0x0340],
  ['@', 'KeyQ', 'AltGraph', 0x0340],
  ['ц', 'KeyW', '', 0x1177],
  ['7', 'Numpad7', '', 0x4737],
  ['Home', 'Numpad7', '', 0x4700],
  ['Enter', 'NumpadEnter', '', 0xe00d],
])('gives %s at %s with %j its word', (key, code, flags, word) => {
  const keyboard = keyboardOn();
  expect(keyboard.tap(key, code, flags)).toBe(true);
  expect(keyboard.words()).toEqual([word]);
});

describe('A character that takes a modifier on the layout', () => {
  it('comes without the Control that Windows sends before AltGr', () => {
    const keyboard = keyboardOn();
    keyboard.down('Control', 'ControlLeft', 'ctrl');
    keyboard.down('AltGraph', 'AltRight', 'ctrl alt AltGraph');
    keyboard.tap('\\', 'Minus', 'ctrl alt AltGraph');
    expect(keyboard.tap('€', 'KeyE', 'ctrl alt AltGraph')).toBe(false);
    keyboard.up('Control', 'ControlLeft', 'alt AltGraph');
    keyboard.up('AltGraph', 'AltRight');
    expect(keyboard.sent()).toBe('+1d -1d +2b -2b');
  });

  it('comes from Option on a Mac, where Option is otherwise Alt', () => {
    const keyboard = keyboardOn({ isMac: true });
    keyboard.down('Alt', 'AltLeft', 'alt');
    keyboard.tap('@', 'KeyL', 'alt');
    keyboard.tap('\\', 'Digit7', 'alt shift');
    keyboard.tap('≈', 'KeyX', 'alt');
    expect(keyboard.words()).toEqual([0x0340, 0x2b5c, 0x2d00]);
  });

  it('is let go although Shift was let go first', () => {
    const keyboard = keyboardOn();
    keyboard.down('Shift', 'ShiftLeft', 'shift');
    keyboard.down('/', 'Digit7', 'shift');
    keyboard.up('Shift', 'ShiftLeft');
    keyboard.up('7', 'Digit7');
    expect(keyboard.sent()).toBe('+2a -2a +35 -35');
  });
});

describe('Presses and releases', () => {
  it('are sent when they happen, with repeats', () => {
    const keyboard = keyboardOn();
    keyboard.down('ArrowRight');
    expect(keyboard.sent()).toBe('+e04d');
    keyboard.down('ArrowRight');
    keyboard.tap(' ', 'Space');
    keyboard.up('ArrowRight');
    expect(keyboard.sent()).toBe('+e04d +e04d +39 -39 -e04d');
  });

  it('of a modifier alone tell left from right', () => {
    const keyboard = keyboardOn();
    for (const [key, flag] of Object.entries({ Shift: 'shift', Control: 'ctrl', Alt: 'alt' })) {
      for (const side of ['Left', 'Right']) {
        keyboard.down(key, key + side, flag);
        keyboard.up(key, key + side);
      }
    }
    expect(keyboard.sent()).toBe('+2a -2a +36 -36 +1d -1d +e01d -e01d +38 -38 +e038 -e038');
  });

  it.each([
    ['the focus leaves', (keyboard) => keyboard.blur()],
    ['Command goes down', (keyboard) => keyboard.down('Meta', 'MetaLeft', 'meta shift')],
  ])('are completed when %s', (_, leave) => {
    const keyboard = keyboardOn();
    keyboard.down('Shift', 'ShiftRight', 'shift');
    keyboard.down('ArrowUp', 'ArrowUp', 'shift');
    leave(keyboard);
    keyboard.up('ArrowUp');
    expect(keyboard.sent()).toBe('+36 +e048 -e048 -36');
  });
});

it("leaves the editor's keys to the editor", () => {
  const running = keyboardOn();
  expect(running.down('Tab', 'Tab', 'shift')).toBe(false);
  expect(running.down('F5', 'F5', 'shift')).toBe(false);
  expect(running.down('P', 'KeyP', 'ctrl shift')).toBe(false);
  expect(running.down('p', 'KeyP', 'meta')).toBe(false);
  expect(running.sent()).toBe('');

  const stopped = keyboardOn({ stopped: true });
  expect(stopped.tap('F10')).toBe(false);
  expect(stopped.down('Shift', 'ShiftLeft', 'shift')).toBe(false);
  expect(stopped.tap('F11', 'F11', 'shift')).toBe(false);
  expect(stopped.sent()).toBe('');
  stopped.tap('A', 'KeyA', 'shift');
  stopped.up('Shift', 'ShiftLeft');
  expect(stopped.sent()).toBe('+2a +1e -1e -2a');
});
