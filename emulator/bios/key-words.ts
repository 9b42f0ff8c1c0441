// The word that int 16h gives for a key: a scan code in the high byte, and a character in the low one.
import { EXTENDED, SHIFTED, Scan, UNSHIFTED } from '../devices/scan-codes';

/** The byte at 0x417. */
export const ShiftFlag = {
  right: 0x01,
  left: 0x02,
  control: 0x04,
  alt: 0x08,
  scrollLock: 0x10,
  numLock: 0x20,
  capsLock: 0x40,
} as const;

/** Stands for no character in the buffer, in combinations that the first PC keyboards did not report. */
export const NEWER_COMBINATION = 0xf0;

/** Undefined where the combination puts nothing in the buffer. */
type Words = Record<'plain' | 'shift' | 'control' | 'alt', number | undefined>;

const word = (scanCode: number, character = 0): number => (scanCode << 8) | character;
const isLetter = (character: string): boolean => /^[a-z]$/.test(character);

/** The keypad from make code 0x47 on: its characters, and the scan codes that it reports with Control. */
const KEYPAD = {
  first: 0x47,
  characters: '789-456+1230.',
  withControl: [0x77, 0x8d, 0x84, 0x8e, 0x73, 0x8f, 0x74, 0x90, 0x75, 0x91, 0x76, 0x92, 0x93],
};

/** What Control makes of the keys of the main block that are not letters. */
const CONTROL_CHARACTERS: Partial<Record<string, number>> = {
  '2': 0x00,
  '[': 0x1b,
  '\\': 0x1c,
  ']': 0x1d,
  '6': 0x1e,
  '-': 0x1f,
  '\x1b': 0x1b,
  '\b': 0x7f,
  '\r': 0x0a,
  ' ': 0x20,
};

/** Keys that follow no rule. */
const ODD_KEYS = new Map<number, Words>([
  [Scan.tab, { plain: 0x0f09, shift: 0x0f00, control: 0x9400, alt: 0xa5f0 }],
  [Scan.keypadStar, { plain: 0x372a, shift: 0x372a, control: 0x9600, alt: 0x37f0 }],
  [Scan.keypadSlash, { plain: 0xe02f, shift: 0xe02f, control: 0x9500, alt: 0xa400 }],
  [Scan.keypadEnter, { plain: 0xe00d, shift: 0xe00d, control: 0xe00a, alt: 0xa600 }],
  [Scan.besideLeftShift, { plain: 0x565c, shift: 0x567c, control: undefined, alt: undefined }],
]);

function functionKeyWords(code: number): Words | undefined {
  const from = (...firsts: number[]): Words => {
    const [plain, shift, control, alt] = firsts.map((first) => word(first));
    return { plain, shift, control, alt };
  };
  if (code >= Scan.f1 && code < Scan.f1 + 10) return from(code, code + 0x19, code + 0x23, code + 0x2d);
  if (code === Scan.f11 || code === Scan.f11 + 1)
    return from(code + 0x2e, code + 0x30, code + 0x32, code + 0x34);
  return undefined;
}

/** The separate cursor keys send the keypad's codes behind a prefix. */
function keypadWords(code: number, isCursorKey: boolean): Words {
  const character = KEYPAD.characters[code - KEYPAD.first];
  const control = word(KEYPAD.withControl[code - KEYPAD.first]);
  if (isCursorKey) {
    const plain = word(code, EXTENDED);
    return { plain, shift: plain, control: control | EXTENDED, alt: word(code + 0x50) };
  }
  const shift = word(code, character.charCodeAt(0));
  if ('+-'.includes(character)) return { plain: shift, shift, control, alt: word(code, NEWER_COMBINATION) };
  return { plain: word(code), shift, control, alt: undefined };
}

function altWord(code: number, character: string): number {
  if (character === ' ') return word(code, 0x20);
  if (/[\d=-]/.test(character)) return word(code + 0x76);
  return word(code, isLetter(character) ? 0 : NEWER_COMBINATION);
}

function mainBlockWords(code: number): Words | undefined {
  const character = UNSHIFTED.charAt(code);
  if (character === '' || character === '\0') return undefined;
  const ascii = character.charCodeAt(0);
  const control = isLetter(character) ? ascii & 0x1f : CONTROL_CHARACTERS[character];
  return {
    plain: word(code, ascii),
    shift: word(code, SHIFTED.charCodeAt(code)),
    control: control === undefined ? undefined : word(code, control),
    alt: altWord(code, character),
  };
}

/** `scanCode` is a make code, 0xe0xx for an extended key. */
export function keyWord(scanCode: number, flags: number): number | undefined {
  const code = scanCode & 0xff;
  const isKeypad = code >= KEYPAD.first && code < KEYPAD.first + KEYPAD.characters.length;
  const words = isKeypad
    ? keypadWords(code, scanCode !== code)
    : (ODD_KEYS.get(scanCode) ?? functionKeyWords(code) ?? mainBlockWords(code));
  if (flags & ShiftFlag.alt) return words?.alt;
  if (flags & ShiftFlag.control) return words?.control;
  const isShifted = (flags & (ShiftFlag.left | ShiftFlag.right)) !== 0;
  const isLocked =
    (isKeypad && (flags & ShiftFlag.numLock) !== 0) ||
    (isLetter(UNSHIFTED.charAt(code)) && (flags & ShiftFlag.capsLock) !== 0);
  return isShifted === isLocked ? words?.plain : words?.shift;
}

/** What a read gives for a word in the buffer. The old functions do not tell twin keys apart. */
export function wordAsRead(stored: number, enhanced: boolean): number {
  const [scanCode, character] = [stored >> 8, stored & 0xff];
  if (scanCode === 0) return stored;
  if (character === NEWER_COMBINATION || (character === EXTENDED && !enhanced)) return word(scanCode);
  if (enhanced || scanCode !== EXTENDED) return stored;
  const twin = { '/': Scan.keypadSlash, '\r': Scan.keypadEnter, '\n': Scan.keypadEnter }[
    String.fromCharCode(character)
  ];
  return twin === undefined ? stored : word(twin & 0xff, character);
}
