import { expect, it } from 'vitest';
import { byteSize } from '../../../adapter/common/byte-size';

it.each([
  [1023, '1023 B'],
  [1024, '1 KiB'],
  [1536, '1.5 KiB'],
  [31.5 * 1024, '31.5 KiB'],
  [639.25 * 1024, '639 KiB'],
  [2 ** 41, '2 TiB'],
  [2 ** 50, '1024 TiB'],
])('%i bytes are %s', (bytes, text) => expect(byteSize(bytes)).toBe(text));
