// How an attribute's value is written.
import { type ByteReader, FormatError } from '../elf/byte-reader';
import { FORM } from './constants';

export interface Sizes {
  version: number;
  addressSize: number;
  /** 4, or 8 in 64-bit DWARF. */
  offsetSize: number;
}

const FIXED_SIZES: (number | undefined)[] = [];
for (const [size, forms] of [
  [1, [FORM.data1, FORM.flag, FORM.ref1, FORM.strx1, FORM.addrx1]],
  [2, [FORM.data2, FORM.ref2, FORM.strx2, FORM.addrx2]],
  [3, [FORM.strx3, FORM.addrx3]],
  [4, [FORM.data4, FORM.ref4, FORM.refSup4, FORM.strx4, FORM.addrx4]],
  [8, [FORM.data8, FORM.ref8, FORM.refSig8, FORM.refSup8]],
] as const) {
  for (const form of forms) FIXED_SIZES[form] = size;
}

export const BLOCK_FORMS = [FORM.exprloc, FORM.block, FORM.block1, FORM.block2, FORM.block4, FORM.data16];
export const DATA_FORMS = [FORM.data1, FORM.data2, FORM.data4, FORM.data8];
export const CONSTANT_FORMS = [...DATA_FORMS, FORM.sdata, FORM.udata, FORM.implicitConst];
export const LOCAL_REFERENCE_FORMS = [FORM.ref4, FORM.ref1, FORM.ref2, FORM.ref8, FORM.refUdata];
export const STRING_INDEX_FORMS = [FORM.strx, FORM.strx1, FORM.strx2, FORM.strx3, FORM.strx4];
export const ADDRESS_INDEX_FORMS = [
  FORM.addrx,
  FORM.addrx1,
  FORM.addrx2,
  FORM.addrx3,
  FORM.addrx4,
  FORM.gnuAddrIndex,
];

/** The number that stands there. For a text or a block, it is the position at which that starts. */
export function readForm(reader: ByteReader, form: number, sizes: Sizes): number {
  const size = FIXED_SIZES[form];
  if (size !== undefined) return reader.word(size);
  switch (form) {
    case FORM.strp:
    case FORM.lineStrp:
    case FORM.secOffset:
    case FORM.strpSup:
    case FORM.gnuRefAlt:
    case FORM.gnuStrpAlt:
      return reader.word(sizes.offsetSize);
    case FORM.flagPresent:
    case FORM.implicitConst:
      return 1;
    case FORM.addr:
      return reader.word(sizes.addressSize);
    case FORM.refAddr:
      return reader.word(sizes.version === 2 ? sizes.addressSize : sizes.offsetSize);
    case FORM.string:
      return reader.skipString();
    case FORM.exprloc:
    case FORM.block:
      return reader.skip(reader.unsigned());
    case FORM.block1:
      return reader.skip(reader.u8());
    case FORM.block2:
      return reader.skip(reader.u16());
    case FORM.block4:
      return reader.skip(reader.u32());
    case FORM.data16:
      return reader.skip(16);
    case FORM.sdata:
      return reader.signed();
    case FORM.udata:
    case FORM.refUdata:
    case FORM.strx:
    case FORM.addrx:
    case FORM.loclistx:
    case FORM.rnglistx:
    case FORM.gnuAddrIndex:
    case FORM.gnuStrIndex:
      return reader.unsigned();
    default:
      throw new FormatError('an attribute has an unknown form');
  }
}

/** The length that starts a unit, a line program or a frame description. */
export function readInitialLength(reader: ByteReader): { end: number; offsetSize: number } {
  const short = reader.u32();
  const offsetSize = short === 0xffffffff ? 8 : 4;
  const length = offsetSize === 8 ? reader.word(8) : short;
  if (length < 0) throw new FormatError('a length is impossible');
  return { end: Math.min(reader.position + length, reader.end), offsetSize };
}
