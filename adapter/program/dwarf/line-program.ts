// A unit's line table, which is written as a program for a small machine.
import { ByteReader, FormatError, unlessDamaged } from '../elf/byte-reader';
import { AT } from './constants';
import { readForm, readInitialLength, type Sizes } from './forms';
import type { Unit } from './unit';

export interface Row {
  address: number;
  file: number;
  /** 0 for code that belongs to no line. */
  line: number;
  column: number;
  isStatement: boolean;
  endsPrologue: boolean;
}

/** Rows for one unbroken stretch of code. */
export interface Sequence {
  rows: Row[];
  end: number;
}

export interface LineProgram {
  /** By the number that rows and entries use. A relative name counts from the unit's folder. */
  files: ({ folder: string; name: string } | undefined)[];
  /** A damaged program gives the sequences before the damage. */
  run(): Sequence[];
}

interface Parameters {
  instructionSize: number;
  isStatement: boolean;
  lineBase: number;
  lineRange: number;
  /** For each standard opcode from 1 on. */
  operandCounts: Uint8Array;
}

const CONTENT = { path: 1, directoryIndex: 2 };
const STANDARD = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  setColumn: 5,
  negateStmt: 6,
  constAddPc: 8,
  fixedAdvancePc: 9,
  setPrologueEnd: 10,
};
const EXTENDED = { endSequence: 1, setAddress: 2 };
const NO_PROGRAM: LineProgram = { files: [], run: () => [] };

export function readLineProgram(unit: Unit): LineProgram {
  const offset = unit.root.attribute(AT.stmtList)?.value;
  return offset === undefined ? NO_PROGRAM : unlessDamaged(() => readHeader(unit, offset), NO_PROGRAM);
}

function readHeader(unit: Unit, offset: number): LineProgram {
  const bytes = unit.file.sections('line');
  const outer = new ByteReader(bytes, offset);
  const { end, offsetSize } = readInitialLength(outer);
  const reader = new ByteReader(bytes, outer.position, end);
  const version = reader.u16();
  if (version < 2 || version > 5) throw new FormatError('a line table has an unknown version');
  if (version === 5) reader.skip(2);
  const start = reader.word(offsetSize) + reader.position;
  const instructionSize = reader.u8();
  if (version >= 4) reader.skip(1);
  const [isStatement, lineBase, lineRange] = [reader.u8() !== 0, (reader.u8() << 24) >> 24, reader.u8()];
  if (lineRange === 0) throw new FormatError('a line table has no range');
  const parameters = {
    instructionSize,
    isStatement,
    lineBase,
    lineRange,
    operandCounts: reader.take(reader.u8() - 1),
  };
  const sizes = { version, offsetSize, addressSize: unit.addressSize };
  return {
    files: version === 5 ? readModernFiles(reader, unit, sizes) : readOldFiles(reader),
    run() {
      const sequences: Sequence[] = [];
      unlessDamaged(() => execute(new ByteReader(bytes, start, end), parameters, sequences), undefined);
      return sequences;
    },
  };
}

function readOldFiles(reader: ByteReader): LineProgram['files'] {
  const folders = [''];
  for (let folder = reader.string(); folder !== ''; folder = reader.string()) folders.push(folder);
  const files: LineProgram['files'] = [undefined];
  for (let name = reader.string(); name !== ''; name = reader.string()) {
    files.push({ name, folder: folders.at(reader.unsigned()) ?? '' });
    // Its time and its size.
    reader.unsigned();
    reader.unsigned();
  }
  return files;
}

function readModernFiles(reader: ByteReader, unit: Unit, sizes: Sizes): LineProgram['files'] {
  function readTable() {
    const fields = Array.from({ length: reader.u8() }, () => [reader.unsigned(), reader.unsigned()]);
    const count = reader.unsigned();
    if (count * Math.max(1, fields.length) > reader.end - reader.position)
      throw new FormatError('a table is cut short');
    return Array.from({ length: count }, () => {
      const item = { name: '', folder: 0 };
      for (const [content, form] of fields) {
        const value = readForm(reader, form, sizes);
        if (content === CONTENT.path) item.name = unit.stringOf(form, value, reader.bytes) ?? '';
        if (content === CONTENT.directoryIndex) item.folder = value;
      }
      return item;
    });
  }
  const folders = readTable();
  // The first folder is the unit's own, and must not be added to itself where it is relative.
  const isOwn = (index: number) => index === 0 && folders.at(0)?.name === unit.root.string(AT.compDir);
  return readTable().map(({ name, folder }) => ({
    name,
    folder: isOwn(folder) ? '' : (folders.at(folder)?.name ?? ''),
  }));
}

function execute(reader: ByteReader, parameters: Parameters, sequences: Sequence[]): void {
  const { instructionSize, isStatement, lineBase, lineRange, operandCounts } = parameters;
  const firstSpecial = operandCounts.length + 1;
  const initial: Row = { address: 0, file: 1, line: 1, column: 0, isStatement, endsPrologue: false };
  let state = { ...initial };
  let rows: Row[] = [];
  function emit(): void {
    rows.push({ ...state });
    state.endsPrologue = false;
  }
  const advanceOf = (opcode: number) => Math.floor((opcode - firstSpecial) / lineRange) * instructionSize;

  while (!reader.isAtEnd) {
    const opcode = reader.u8();
    if (opcode >= firstSpecial) {
      state.address += advanceOf(opcode);
      state.line += lineBase + ((opcode - firstSpecial) % lineRange);
      emit();
      continue;
    }
    switch (opcode) {
      case STANDARD.extended: {
        const operands = new ByteReader(reader.take(reader.unsigned()));
        const extended = operands.u8();
        if (extended === EXTENDED.setAddress) state.address = operands.word(Math.min(8, operands.end - 1));
        if (extended !== EXTENDED.endSequence) break;
        if (rows.length > 0) sequences.push({ rows, end: state.address });
        [state, rows] = [{ ...initial }, []];
        break;
      }
      case STANDARD.copy:
        emit();
        break;
      case STANDARD.advancePc:
        state.address += reader.unsigned() * instructionSize;
        break;
      case STANDARD.advanceLine:
        state.line += reader.signed();
        break;
      case STANDARD.setFile:
        state.file = reader.unsigned();
        break;
      case STANDARD.setColumn:
        state.column = reader.unsigned();
        break;
      case STANDARD.negateStmt:
        state.isStatement = !state.isStatement;
        break;
      case STANDARD.constAddPc:
        state.address += advanceOf(255);
        break;
      case STANDARD.fixedAdvancePc:
        state.address += reader.u16();
        break;
      case STANDARD.setPrologueEnd:
        state.endsPrologue = true;
        break;
      default:
        for (let count = operandCounts[opcode - 1]; count > 0; count--) reader.unsigned();
    }
  }
}
