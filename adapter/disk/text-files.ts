import { decodeSource } from '../../assembler';
import { SECTOR_SIZE } from '../../emulator';
import { toBinaryString } from '../common/bytes';
import { hasSignature } from './boot-sector';

/** Shorter machine code may have no control character by chance. */
const SHORTEST_LEGACY_TEXT = 16;
const BYTE_ORDER_MARKS = ['\xef\xbb\xbf', '\xff\xfe', '\xfe\xff', '\0\0\xfe\xff'];

/** Beside tabs and line ends, text may have a form feed, an escape, or DOS's mark for its end. */
const isControl = (code: number): boolean =>
  (code < 0x20 && !(code >= 9 && code <= 13) && code !== 0x1a && code !== 0x1b) || code === 0x7f;

/** Whether a file, judged by its first sector, is text in any script or encoding. */
export function isText(contents: Uint8Array): boolean {
  const sample = contents.subarray(0, SECTOR_SIZE);
  if (hasSignature(sample)) return false;
  // None of these marks is the start of an instruction that a program could begin with.
  const start = toBinaryString(sample.subarray(0, 4));
  if (BYTE_ORDER_MARKS.some((mark) => start.startsWith(mark))) return true;

  const text = decodeSource(sample);
  if ([...text].some((character) => isControl(character.charCodeAt(0)))) return false;
  const hasWords = /[\n\r]|\S \S/.test(text);
  const utf8 = decodeUtf8(sample);
  if (utf8 !== undefined) return hasWords || /\p{L}{2}/u.test(utf8.replace(/\p{ASCII}/gu, ' '));
  // In a legacy code page nearly any byte is a letter. The want of control characters is all there is to go by.
  return hasWords && sample.length >= SHORTEST_LEGACY_TEXT;
}

/** The sample may end in the middle of a character. */
function decodeUtf8(sample: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(sample, {
      stream: sample.length === SECTOR_SIZE,
    });
  } catch {
    return undefined;
  }
}
