import { SUFFIX_SIZES } from './instruction';
import { type ProcessorName, PROCESSORS } from './processors';
import { OPERATION, type Slot, toSlot } from './slots';
import { GNU_NAMES, NASM_NAMES, ROWS } from './table';
import type { Row, Trait } from './table/row';

/** GNU as has the first two. */
export type InstructionSyntax = 'att' | 'intel' | 'nasm';

/** One row of the table, ready for use in one syntax. */
export interface Form {
  suffixes: string;
  /** What the suffixes stand for, in bytes. */
  sizes: number[];
  /** In the order in which the syntax writes its operands. */
  slots: Slot[];
  /** A prefix that is part of the opcode. It stands after all others but REX. */
  prefix: number | undefined;
  opcode: number[];
  /** Bit 0 of the opcode is set for sizes above a byte. */
  widthBit: boolean;
  /** The number in the ModRM byte's register field, or the operand that goes there. */
  modrm: { digit: number } | { operand: number } | undefined;
  /** The operand that the ModRM byte addresses, or that is added to the opcode; else -1. */
  addressed: number;
  /** A last byte of the opcode, which stands where an immediate would. */
  ending: number | undefined;
  /** The size that its name fixes; else 0. */
  fixedSize: number;
  /** Some operand has the operation's size. */
  sizedByOperand: boolean;
  traits: ReadonlySet<Trait>;
  /** The level of the first processor to have it. */
  processor: number;
  /** NASM gives it that level in every size. */
  levelIsFinal: boolean;
}

const OPCODE = /^(?:(66|f2|f3) )?([\da-f ]+?)(?: ([/+].)(?: (..))?)?$/;

function placeOperands(slots: Slot[], extension: string): Pick<Form, 'modrm' | 'addressed'> {
  if (!extension) return { modrm: undefined, addressed: -1 };
  const encoded = slots.filter((slot) => slot.encoded);
  const inMemory = encoded.find(({ memorySize }) => memorySize !== undefined);
  const addressed = inMemory ?? encoded.at(extension === '/R' ? 0 : -1)!;
  // A lone register, as in `imul $3, %ax`, goes in both fields.
  const other = encoded.find((slot) => slot !== addressed) ?? addressed;
  const modrm = /\d/.test(extension) ? { digit: Number(extension[1]) } : { operand: slots.indexOf(other) };
  return { modrm: extension === '+r' ? undefined : modrm, addressed: slots.indexOf(addressed) };
}

function processorOf(traits: string[], syntax: InstructionSyntax): Pick<Form, 'processor' | 'levelIsFinal'> {
  const opinion = syntax === 'nasm' ? traits.find((trait) => trait.startsWith('nasm:'))?.slice(5) : undefined;
  const usual = traits.includes('long') ? 'x64' : '86';
  const name = opinion ?? traits.find((trait) => trait in PROCESSORS) ?? usual;
  return { processor: PROCESSORS[name as ProcessorName].level, levelIsFinal: opinion !== undefined };
}

function toForm([, suffixes, operands, opcodeText, traitList = '']: Row, syntax: InstructionSyntax): Form {
  const traits = traitList.split(' ');
  const sourceFirst = operands.split(' ').filter(Boolean).map(toSlot);
  const reversed = syntax !== 'att' && !traits.includes('unreversed');
  const [, prefix, opcode, extension = '', ending] = OPCODE.exec(opcodeText)!;
  const { modrm, addressed } = placeOperands(sourceFirst, extension);
  const place = (index: number) => (reversed && index >= 0 ? sourceFirst.length - 1 - index : index);
  return {
    suffixes,
    sizes: [...suffixes].map((suffix) => SUFFIX_SIZES[suffix]),
    slots: reversed ? sourceFirst.toReversed() : sourceFirst,
    prefix: prefix ? parseInt(prefix, 16) : undefined,
    opcode: opcode.split(' ').map((part) => parseInt(part, 16)),
    widthBit: suffixes.length > 1 && suffixes[0] === 'b',
    modrm: modrm && 'operand' in modrm ? { operand: place(modrm.operand) } : modrm,
    addressed: place(addressed),
    ending: ending ? parseInt(ending, 16) : undefined,
    fixedSize: Number(/\bo(\d\d)\b/.exec(traitList)?.[1] ?? 0) / 8,
    sizedByOperand: sourceFirst.some(
      (slot) => slot.registerSize === OPERATION || slot.memorySize === OPERATION,
    ),
    traits: new Set(traits as Trait[]),
    ...processorOf(traits, syntax),
  };
}

/** The marks of rows that belong to other syntaxes. */
const FOREIGN_ROWS = { att: /\b(nasm(?!:)|intel)\b/, intel: /\b(nasm(?!:)|att)\b/, nasm: /\b(gnu|att)\b/ };

/** The table as one syntax sees it. A name's rows are worked up when it is first used. */
export class FormTable {
  private readonly rows = new Map<string, Row[]>();
  private readonly forms = new Map<string, readonly Form[]>();

  constructor(private readonly syntax: InstructionSyntax) {
    const foreignNames = syntax === 'nasm' ? GNU_NAMES : NASM_NAMES;
    for (const row of ROWS) {
      if (row[4] && FOREIGN_ROWS[syntax].test(row[4])) continue;
      for (const name of row[0].split(' ')) {
        if (this.rows.has(name)) this.rows.get(name)!.push(row);
        else if (!foreignNames.has(name)) this.rows.set(name, [row]);
      }
    }
  }

  get names(): string[] {
    return [...this.rows.keys()];
  }

  formsOf(name: string): readonly Form[] | undefined {
    let forms = this.forms.get(name);
    if (forms) return forms;
    forms = this.rows.get(name)?.map((row) => toForm(row, this.syntax));
    if (forms) this.forms.set(name, forms);
    return forms;
  }
}
