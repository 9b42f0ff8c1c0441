// The pieces of the structures that a kernel is handed.
import { littleEndian } from '../../common/bytes';

export const PAGE = 0x1000;

export const alignUp = (value: number, alignment: number): number => Math.ceil(value / alignment) * alignment;

/** Bytes past the end count as zero. */
export const fieldAt = (bytes: Uint8Array, offset: number, size = 4): number =>
  littleEndian(bytes.subarray(offset, offset + size));

export function doubleWords(...values: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  values.forEach((value, index) => view.setUint32(4 * index, value, true));
  return new Uint8Array(view.buffer);
}

export const cString = (text: string): Uint8Array => new TextEncoder().encode(`${text}\0`);
