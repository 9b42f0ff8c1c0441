// The unwind tables. They are asked only where a frame starts, and only when the processor has no record of the call.
import type { FrameReader } from '../compiled';
import { ByteReader, FormatError, unlessDamaged } from '../elf/byte-reader';
import { lazy, remember } from '../lazy';
import { readInitialLength } from './forms';

export interface FrameSection {
  bytes: Uint8Array;
  /** Set for `.eh_frame`, whose addresses count from their own place. */
  address?: number;
}

/** What several functions' descriptions have in common. */
interface Common {
  codeFactor: number;
  dataFactor: number;
  /** How an address is written, in `.eh_frame`. */
  encoding: number;
  hasExtras: boolean;
  instructions: Uint8Array;
}

interface Description {
  start: number;
  end: number;
  common: Common;
  instructions: Uint8Array;
}

/** Undefined where an expression gives the address. */
type Rule = { register: number; distance: number } | undefined;

const CFA = {
  advance1: 2,
  advance2: 3,
  advance4: 4,
  remember: 0xa,
  restore: 0xb,
  define: 0xc,
  defineRegister: 0xd,
  defineOffset: 0xe,
  defineExpression: 0xf,
  expression: 0x10,
  defineSigned: 0x12,
  defineOffsetSigned: 0x13,
  valueExpression: 0x16,
};
/** How many numbers follow each instruction that says nothing of the frame's address. */
const OPERAND_COUNTS: Record<number, number | undefined> = {
  0: 0,
  5: 2,
  6: 1,
  7: 1,
  8: 1,
  9: 2,
  0x11: 2,
  0x14: 2,
  0x15: 2,
  0x2e: 1,
};
const SHORT = { advance: 1, offset: 2 };
const RELATIVE = 0x10;

export class FrameTables {
  constructor(
    private readonly sections: () => FrameSection[],
    private readonly addressSize: number,
  ) {}

  private readonly descriptions = lazy(() => this.sections().flatMap((section) => this.read(section)));

  frameAddress(address: number, frame: FrameReader): bigint | undefined {
    const found = this.descriptions().findLast(({ start, end }) => start <= address && address < end);
    const rule = found && unlessDamaged(() => ruleAt(found, address), undefined);
    const base = rule && frame.register(rule.register);
    return rule && base !== undefined ? base + BigInt(rule.distance) : undefined;
  }

  private read({ bytes, address }: FrameSection): Description[] {
    const descriptions: Description[] = [];
    const commons = new Map<number, Common>();
    const open = (offset: number) => {
      const outer = new ByteReader(bytes, offset);
      const { end, offsetSize } = readInitialLength(outer);
      const reader = new ByteReader(bytes, outer.position, end);
      return { reader, idAt: reader.position, id: reader.word(offsetSize) };
    };
    unlessDamaged(() => {
      for (let offset = 0; offset < bytes.length;) {
        const { reader, id, idAt } = open(offset);
        offset = reader.end;
        if (address === undefined ? id === 0xffffffff || id === -1 : id === 0) continue;
        const commonAt = address === undefined ? id : idAt - id;
        const common = remember(commons, commonAt, () => this.readCommon(open(commonAt).reader));
        const base = common.encoding & RELATIVE ? (address ?? 0) + reader.position : 0;
        const sum = base + this.readEncoded(reader, common.encoding);
        const start = this.addressSize === 4 ? sum >>> 0 : sum;
        const end = start + this.readEncoded(reader, common.encoding);
        if (common.hasExtras) reader.skip(reader.unsigned());
        descriptions.push({ start, end, common, instructions: bytes.subarray(reader.position, reader.end) });
      }
    }, undefined);
    return descriptions;
  }

  private readCommon(reader: ByteReader): Common {
    const [version, augmentation] = [reader.u8(), reader.string()];
    if (version >= 4) reader.skip(2);
    const [codeFactor, dataFactor] = [reader.unsigned(), reader.signed()];
    reader.unsigned();
    const hasExtras = augmentation.startsWith('z');
    const extras = new ByteReader(reader.take(hasExtras ? reader.unsigned() : 0));
    let encoding = 0;
    for (const letter of augmentation) {
      if (letter === 'R') encoding = extras.u8();
      if (letter === 'L') extras.u8();
      if (letter === 'P') this.readEncoded(extras, extras.u8());
    }
    return {
      codeFactor,
      dataFactor,
      encoding,
      hasExtras,
      instructions: reader.take(reader.end - reader.position),
    };
  }

  private readEncoded(reader: ByteReader, encoding: number): number {
    const size = [this.addressSize, 0, 2, 4, 8].at(encoding & 7);
    if (!size) throw new FormatError('an address has an unknown form');
    const value = reader.word(size);
    return encoding & 8 && size === 4 ? value | 0 : value;
  }
}

function ruleAt({ start, common, instructions }: Description, address: number): Rule {
  const { codeFactor, dataFactor } = common;
  const remembered: Rule[] = [];
  let rule: Rule;
  let location = start;
  for (const reader of [common.instructions, instructions].map((bytes) => new ByteReader(bytes))) {
    const withDistance = (distance: number): Rule => rule && { ...rule, distance };
    while (!reader.isAtEnd && location <= address) {
      const opcode = reader.u8();
      if (opcode >> 6 === SHORT.advance) location += (opcode & 0x3f) * codeFactor;
      if (opcode >> 6 === SHORT.offset) reader.unsigned();
      if (opcode >> 6 !== 0) continue;
      switch (opcode) {
        case CFA.advance1:
        case CFA.advance2:
        case CFA.advance4:
          location += reader.word(1 << (opcode - CFA.advance1)) * codeFactor;
          break;
        case CFA.remember:
          remembered.push(rule);
          break;
        case CFA.restore:
          rule = remembered.pop();
          break;
        case CFA.define:
          rule = { register: reader.unsigned(), distance: reader.unsigned() };
          break;
        case CFA.defineSigned:
          rule = { register: reader.unsigned(), distance: reader.signed() * dataFactor };
          break;
        case CFA.defineRegister: {
          const register = reader.unsigned();
          rule &&= { ...rule, register };
          break;
        }
        case CFA.defineOffset:
          rule = withDistance(reader.unsigned());
          break;
        case CFA.defineOffsetSigned:
          rule = withDistance(reader.signed() * dataFactor);
          break;
        case CFA.defineExpression:
          reader.skip(reader.unsigned());
          rule = undefined;
          break;
        case CFA.expression:
        case CFA.valueExpression:
          reader.unsigned();
          reader.skip(reader.unsigned());
          break;
        default: {
          const count = OPERAND_COUNTS[opcode];
          if (count === undefined) return undefined;
          for (let index = 0; index < count; index++) reader.unsigned();
        }
      }
    }
  }
  return rule;
}
