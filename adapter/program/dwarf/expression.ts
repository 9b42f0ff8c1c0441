// Works out where a value is, from the expression that DWARF gives for it.
import { bytesOfInteger } from '../../common/bytes';
import type { FrameReader, ValuePiece } from '../compiled';
import { ByteReader, FormatError, unlessDamaged } from '../elf/byte-reader';
import { AT, OP } from './constants';
import { Entry } from './entry';
import { type IntegerType, OperandStack, valueOf } from './stack-machine';
import { encodingOf } from './types';
import type { Unit } from './unit';

export interface Surroundings extends Pick<FrameReader, 'register' | 'registerAtEntry' | 'read'> {
  frameBase(): bigint | undefined;
  /** The stack pointer before the call. */
  frameAddress(): bigint | undefined;
  /** False for the address that a linker gives to what it has left out. */
  isLinked(address: number): boolean;
}

const MOST_STEPS = 2000;
const REGISTER_COUNT = 32;
/** For 64 bits in 32-bit registers gcc names only the first of two neighbours in: eax, edx, ecx, ebx, esi, edi, ebp. */
const UPPER_HALVES: Record<number, number | undefined> = { 0: 2, 2: 1, 1: 3, 3: 6, 6: 7, 7: 5 };
/** What gcc wrote before DWARF 5 had these operations. */
const GNU_OPCODES: Record<number, number | undefined> = {
  0xf2: OP.implicitPointer,
  0xf3: OP.entryValue,
  0xf4: OP.constType,
  0xf5: OP.regvalType,
  0xf6: OP.derefType,
  0xf7: OP.convert,
  0xfb: OP.addrx,
  0xfc: OP.constx,
};

/** Empty if no part of the value can be known. */
export function evaluateLocation(
  expression: Uint8Array,
  unit: Unit,
  surroundings: Surroundings,
): ValuePiece[] {
  const pieces = unlessDamaged(() => new Evaluation(expression, unit, surroundings).run(), []);
  return pieces.every(({ kind }) => kind === 'absent') ? [] : pieces;
}

/** The register that an expression consists of, if it does. */
export function registerOf(expression: Uint8Array): number | undefined {
  const [opcode, operand] = expression;
  if (expression.length === 1 && isIn(opcode, OP.reg0)) return opcode - OP.reg0;
  return opcode === OP.regx && expression.length === 2 ? operand : undefined;
}

const isIn = (opcode: number, first: number): boolean => opcode >= first && opcode < first + REGISTER_COUNT;

class Evaluation {
  private readonly reader: ByteReader;
  private readonly pieces: ValuePiece[] = [];
  private stack: OperandStack;
  /** Set once the piece is known to be somewhere other than memory. */
  private place?: ValuePiece;
  /** Something that the piece depends on is not known. The rest of it is still read, to get to the next piece. */
  private isUnknown = false;

  constructor(
    expression: Uint8Array,
    private readonly unit: Unit,
    private readonly surroundings: Surroundings,
  ) {
    this.reader = new ByteReader(expression);
    this.stack = new OperandStack(unit.addressSize);
  }

  run(): ValuePiece[] {
    for (let steps = 0; !this.reader.isAtEnd; steps++) {
      if (steps > MOST_STEPS) throw new FormatError('an expression does not end');
      const opcode = this.reader.u8();
      if (!this.stack.apply(opcode)) this.step(GNU_OPCODES[opcode] ?? opcode);
    }
    return this.pieces.length > 0 ? this.pieces : [this.finishPiece()];
  }

  private finishPiece(): ValuePiece {
    const { place, isUnknown, stack } = this;
    [this.place, this.isUnknown, this.stack] = [undefined, false, new OperandStack(this.unit.addressSize)];
    if (isUnknown || (!place && stack.isEmpty)) return { kind: 'absent' };
    return place ?? { kind: 'memory', address: addressOf(stack.pop().bits) };
  }

  private push(value: bigint | undefined, plus = 0n, type?: IntegerType): void {
    if (value === undefined) this.isUnknown = true;
    this.stack.push((value ?? 1n) + plus, type);
  }

  private step(opcode: number): void {
    const { reader, stack, surroundings, unit } = this;
    if (isIn(opcode, OP.lit0)) return this.push(BigInt(opcode - OP.lit0));
    if (isIn(opcode, OP.reg0)) return this.settle({ kind: 'register', number: opcode - OP.reg0 });
    if (isIn(opcode, OP.breg0))
      return this.push(surroundings.register(opcode - OP.breg0), reader.bigNumber(true));
    if (opcode >= OP.const1u && opcode <= OP.const8s) {
      const size = 1 << ((opcode - OP.const1u) >> 1);
      const value = reader.bigWord(size);
      return this.push(opcode & 1 ? BigInt.asIntN(size * 8, value) : value);
    }
    switch (opcode) {
      case OP.addr:
        return this.pushAddress(reader.word(unit.addressSize));
      case OP.addrx:
      case OP.constx:
        return this.pushAddress(unit.indexedAddress(reader.unsigned()));
      case OP.constu:
      case OP.consts:
        return this.push(reader.bigNumber(opcode === OP.consts));
      case OP.fbreg:
        return this.push(surroundings.frameBase(), reader.bigNumber(true));
      case OP.bregx:
        return this.push(surroundings.register(reader.unsigned()), reader.bigNumber(true));
      case OP.callFrameCfa:
        return this.push(surroundings.frameAddress());
      case OP.regx:
        return this.settle({ kind: 'register', number: reader.unsigned() });
      case OP.plusUconst: {
        const top = stack.pop();
        return this.push(top.bits, reader.bigNumber(false), top);
      }
      case OP.pick: {
        const picked = stack.peek(reader.u8());
        return stack.push(picked.bits, picked);
      }
      case OP.deref:
        return this.push(this.load(unit.addressSize));
      case OP.derefSize:
        return this.push(this.load(reader.u8()));
      case OP.derefType:
        return this.push(this.load(reader.u8()), 0n, this.readType());
      case OP.regvalType: {
        const [number, type] = [reader.unsigned(), this.readType()];
        return this.push(this.registerOfSize(number, type?.size ?? unit.addressSize), 0n, type);
      }
      case OP.convert:
        return this.push(valueOf(stack.pop()), 0n, this.readType());
      case OP.constType: {
        const type = this.readType();
        return this.push(reader.bigWord(reader.u8()), 0n, type);
      }
      case OP.skip:
      case OP.bra:
        return this.jump(opcode === OP.skip || stack.pop().bits !== 0n);
      case OP.entryValue: {
        const register = registerOf(reader.take(reader.unsigned()));
        return this.push(register === undefined ? undefined : surroundings.registerAtEntry(register));
      }
      case OP.stackValue: {
        const { bits, size } = stack.pop();
        return this.settle({ kind: 'value', bytes: bytesOfInteger(bits, size) });
      }
      case OP.implicitValue:
        return this.settle({ kind: 'value', bytes: reader.take(reader.unsigned()) });
      case OP.implicitPointer:
        reader.skip(unit.version === 2 ? unit.addressSize : unit.offsetSize);
        return this.push(undefined, reader.bigNumber(true));
      case OP.gnuParameterRef:
        reader.skip(4);
        return this.push(undefined);
      case OP.piece:
        return this.addPiece(reader.unsigned());
      case OP.bitPiece: {
        const [count, first] = [reader.unsigned(), reader.unsigned()];
        if (count % 8 !== 0) throw new FormatError('a piece is not whole bytes');
        this.isUnknown ||= first !== 0;
        return this.addPiece(count / 8);
      }
      case OP.nop:
      case OP.gnuUninit:
        return;
      default:
        throw new FormatError('an expression has an unknown operation');
    }
  }

  private settle(place: ValuePiece): void {
    this.place = place;
  }

  private addPiece(size: number): void {
    this.pieces.push({ ...this.finishPiece(), size });
  }

  private pushAddress(address: number | undefined): void {
    this.push(address !== undefined && this.surroundings.isLinked(address) ? BigInt(address) : undefined);
  }

  private jump(isTaken: boolean): void {
    const distance = (this.reader.u16() << 16) >> 16;
    if (isTaken) this.reader.position += distance;
  }

  private registerOfSize(number: number, size: number): bigint | undefined {
    const { surroundings, unit } = this;
    const low = surroundings.register(number);
    if (size <= unit.addressSize) return low;
    const partner = unit.addressSize === 4 && size === 8 ? UPPER_HALVES[number] : undefined;
    const high = partner === undefined ? undefined : surroundings.register(partner);
    return low === undefined || high === undefined ? undefined : (high << 32n) | low;
  }

  private load(size: number): bigint | undefined {
    const address = addressOf(this.stack.pop().bits);
    const bytes = this.isUnknown ? undefined : this.surroundings.read(address, size);
    return bytes && new ByteReader(bytes).bigWord(size);
  }

  /** Arithmetic on floating-point values is not done, so what needs it is unknown. */
  private readType(): IntegerType | undefined {
    const offset = this.reader.unsigned();
    if (offset === 0) return undefined;
    const entry = Entry.read(this.unit, this.unit.offset + offset);
    const size = entry?.number(AT.byteSize) ?? 0;
    const encoding = entry && encodingOf(entry);
    if (size > 0 && size <= 16 && encoding && encoding !== 'float')
      return { size, isSigned: encoding.startsWith('signed') };
    this.isUnknown = true;
    return undefined;
  }
}

const addressOf = (bits: bigint): number => Number(BigInt.asIntN(64, bits));
