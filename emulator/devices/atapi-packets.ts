// The SCSI commands that a CD drive takes in packets. Their numbers are big-endian.
import { SECTORS_PER_CD_SECTOR } from '../disk/el-torito';
import { CD_SECTOR_SIZE, type DiskImage } from '../disk/types';

export const PACKET_SIZE = 12;

/** Why a command failed. */
export interface Sense {
  key: number;
  code: number;
}

export const NO_SENSE: Sense = { key: 0, code: 0 };
export const UNREADABLE: Sense = { key: 3, code: 0x11 };
const UNKNOWN_COMMAND: Sense = { key: 5, code: 0x20 };
const OUT_OF_RANGE: Sense = { key: 5, code: 0x21 };
const INVALID_FIELD: Sense = { key: 5, code: 0x24 };

/** Bytes to send, which may be none; sectors of 512 bytes to send; or a failure. */
export type Reply = { bytes: Uint8Array } | { lba: number; sectors: number } | { sense: Sense };

const Operation = {
  testUnitReady: 0x00,
  requestSense: 0x03,
  inquiry: 0x12,
  startOrStop: 0x1b,
  preventRemoval: 0x1e,
  readCapacity: 0x25,
  read10: 0x28,
  seek: 0x2b,
  readContents: 0x43,
  read12: 0xa8,
} as const;

const LEAD_OUT = 0xaa;
const DATA_TRACK = 0x14;
const FRAMES_PER_SECOND = 75;

const doubleWord = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
const letters = (text: string): number[] => [...text].map((letter) => letter.charCodeAt(0));
const send = (bytes: number[] = [], room = Infinity): Reply => ({
  bytes: Uint8Array.from(bytes.slice(0, room)),
});

/** Minutes, seconds and frames. The first sector comes two seconds in. */
function playingTime(lba: number): number[] {
  const frames = lba + 2 * FRAMES_PER_SECOND;
  const seconds = Math.floor(frames / FRAMES_PER_SECOND);
  return [0, Math.floor(seconds / 60), seconds % 60, frames % FRAMES_PER_SECOND];
}

/** One session, with one track of data. */
function tableOfContents(packet: DataView, length: number): Reply {
  const [format, firstTrack, room] = [packet.getUint8(9) >> 6, packet.getUint8(6), packet.getUint16(7)];
  if (format === 1) return send([0, 10, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0], room);
  if (format !== 0 || (firstTrack > 1 && firstTrack !== LEAD_OUT)) return { sense: INVALID_FIELD };
  const place = packet.getUint8(1) & 2 ? playingTime : doubleWord;
  const tracks = [
    ...(firstTrack <= 1 ? [0, DATA_TRACK, 1, 0, ...place(0)] : []),
    ...[0, DATA_TRACK | 2, LEAD_OUT, 0, ...place(length)],
  ];
  return send([0, tracks.length + 2, 1, 1, ...tracks], room);
}

export function replyTo(bytes: Uint8Array, cd: DiskImage, lastSense: Sense): Reply {
  const packet = new DataView(bytes.buffer, bytes.byteOffset);
  const length = Math.floor(cd.sectorCount / SECTORS_PER_CD_SECTOR);
  const lba = packet.getUint32(2);
  const read = (count: number): Reply => {
    if (count === 0) return send();
    if (lba + count > length) return { sense: OUT_OF_RANGE };
    return { lba: lba * SECTORS_PER_CD_SECTOR, sectors: count * SECTORS_PER_CD_SECTOR };
  };
  switch (bytes[0]) {
    case Operation.testUnitReady:
    case Operation.startOrStop:
    case Operation.preventRemoval:
      return send();
    case Operation.requestSense:
      return send(
        [0xf0, 0, lastSense.key, 0, 0, 0, 0, 10, 0, 0, 0, 0, lastSense.code, 0, 0, 0, 0, 0],
        bytes[4],
      );
    case Operation.inquiry:
      return send([5, 0x80, 0, 0x21, 31, 0, 0, 0, ...letters('BOOTSCOPCD-ROM          1.0 ')], bytes[4]);
    case Operation.readCapacity:
      return send([...doubleWord(length - 1), ...doubleWord(CD_SECTOR_SIZE)]);
    case Operation.read10:
      return read(packet.getUint16(7));
    case Operation.read12:
      return read(packet.getUint32(6));
    case Operation.seek:
      return lba < length ? send() : { sense: OUT_OF_RANGE };
    case Operation.readContents:
      return tableOfContents(packet, length);
    default:
      return { sense: UNKNOWN_COMMAND };
  }
}
