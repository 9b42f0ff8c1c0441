/** A NASM string is bytes. Here it is held as text in which each character stands for one byte. */

const NOT_ASCII = /[^\0-\x7f]/;

export function toByteString(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}

export function bytesOf(byteString: string): number[] {
  const bytes: number[] = [];
  for (let index = 0; index < byteString.length; index++) bytes.push(byteString.charCodeAt(index) & 0xff);
  return bytes;
}

/** Undefined if the bytes are not UTF-8. */
function decodeUtf8(byteString: string): string | undefined {
  if (!NOT_ASCII.test(byteString)) return byteString;
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(
      Uint8Array.from(bytesOf(byteString)),
    );
  } catch {
    return undefined;
  }
}

/** For a file's name or a message. */
export const readable = (byteString: string): string => decodeUtf8(byteString) ?? byteString;

/** UTF-8 in its first form, which has room for any 31-bit number. */
function utf8Of(code: number): string {
  if (code < 0x80) return String.fromCharCode(code);
  const bytes: number[] = [];
  for (let room = 0x40; code >= room && bytes.length < 5; room >>= 1) {
    bytes.unshift(0x80 | (code & 0x3f));
    code >>>= 6;
  }
  return String.fromCharCode(((0xff80 >> bytes.length) & 0xff) + code, ...bytes);
}

const ESCAPE = /\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|U([\da-fA-F]{1,8})|([^]))/g;
const LETTERS: Readonly<Record<string, string | undefined>> = {
  a: '\x07',
  b: '\b',
  t: '\t',
  n: '\n',
  v: '\v',
  f: '\f',
  r: '\r',
  e: '\x1b',
};

/** The bytes of a string token. Only backquotes have escapes. */
export function unquote(text: string): string {
  const body = text.slice(1, -1);
  if (text[0] !== '`') return body;
  return body.replace(ESCAPE, (_, ...groups: (string | undefined)[]) => {
    const [octal, hex, short, long, other] = groups;
    if (octal) return String.fromCharCode(parseInt(octal, 8) & 0xff);
    if (hex) return String.fromCharCode(parseInt(hex, 16));
    return other ? (LETTERS[other] ?? other) : utf8Of(parseInt(short ?? long!, 16));
  });
}

const UNPRINTABLE = /[^ -~]/;

/** The text of a string token with these bytes, in the plainest quotes that can hold them. */
export function enquote(bytes: string): string {
  const mark = ["'", '"'].find((candidate) => !bytes.includes(candidate));
  if (mark && !UNPRINTABLE.test(bytes)) return mark + bytes + mark;
  const escaped = bytes.replace(/[^ -~]|[`\\]/g, (character, index: number) => {
    if (!UNPRINTABLE.test(character)) return `\\${character}`;
    const letter = Object.keys(LETTERS).find((key) => LETTERS[key] === character);
    const digitFollows = /[0-7]/.test(bytes[index + 1] ?? '');
    const octal = character.charCodeAt(0).toString(8);
    return `\\${letter ?? octal.padStart(digitFollows ? 3 : 1, '0')}`;
  });
  return `\`${escaped}\``;
}

const UNICODE_FUNCTION = /^__\?utf(16|32)(le|be)?\?__$/i;

export const isUnicodeFunction = (name: string): boolean => UNICODE_FUNCTION.test(name);

/** What `__?utf16?__` or one of its family makes of a string; undefined if that is not UTF-8. */
export function transcode(name: string, byteString: string): string | undefined {
  const [, width, order = 'le'] = UNICODE_FUNCTION.exec(name.toLowerCase())!;
  const text = decodeUtf8(byteString);
  if (text === undefined) return undefined;
  const bytesOfCharacter = (character: string) => {
    const code = character.codePointAt(0)!;
    const halves =
      width === '16' ? character.split('').map((unit) => unit.charCodeAt(0)) : [code, code >> 16];
    const bytes = halves.flatMap((half) => [half & 0xff, (half >> 8) & 0xff]);
    // NASM 2.16 turns a surrogate pair round as a whole.
    return String.fromCharCode(...(order === 'be' ? bytes.reverse() : bytes));
  };
  return [...text].map(bytesOfCharacter).join('');
}
