import { quote, SourceError, textOf } from '../../diagnostics';
import { type Bits, SUFFIX_SIZES } from '../../encode/instruction';
import { type Mnemonic, mnemonicsOf } from '../../encode/mnemonics';
import type { Cursor } from '../../parse/cursor';
import type { GasUnit } from '../unit';
import { type IntelOperand, parseIntelOperand } from './intel-operands';
import type { GasImmediate, GasMemory, GasOperand, Instruction } from './types';

const wrongSize = ({ site }: GasOperand, { word }: Instruction): SourceError =>
  new SourceError(`${textOf(site)} has the wrong size for ${quote(word.name)}`, site);

/** Gives the instruction a size as a suffix would. */
function imposeSize(instruction: Instruction, size: number, operand: GasOperand): void {
  const { mnemonic } = instruction;
  const suffix = [...'bwlq'].find((letter) => SUFFIX_SIZES[letter] === size);
  if (!suffix || (mnemonic.size && mnemonic.size !== size)) throw wrongSize(operand, instruction);
  instruction.mnemonic = { ...mnemonic, suffix, size };
}

function asTarget(operand: GasImmediate | GasMemory): GasMemory {
  if (operand.kind === 'memory') return operand;
  const { value: displacement, site } = operand;
  const registers = { base: undefined, index: undefined, scale: 1, segment: undefined };
  return { kind: 'memory', displacement, ...registers, size: 0, parenthesised: false, indirect: false, site };
}

function asNumber(operand: GasOperand): GasOperand {
  if (operand.kind !== 'memory') return operand;
  const { displacement, size, site } = operand;
  return { kind: 'immediate', value: displacement!, size, indirect: false, site };
}

/** The size of the pointer tells a far jump from a near one. */
function settleIndirectJump(
  instruction: Instruction,
  operand: GasMemory,
  distance: string | undefined,
  bits: Bits,
): void {
  const { mnemonic } = instruction;
  const { size } = operand;
  operand.indirect = true;
  if (/^l(jmp|call)$/.test(mnemonic.name) && (size || distance)) throw wrongSize(operand, instruction);
  if (distance === 'far' && !operand.parenthesised && !operand.segment)
    throw new SourceError(
      'GNU as may take this for a direct jump; write the segment before the brackets, as in ds:[...]',
      operand.site,
    );
  const farBySize = size === 6 || (size === 4 && bits !== 32);
  if (distance !== 'far' && !farBySize) return;
  const far: Mnemonic | undefined = mnemonicsOf('intel').find(`l${mnemonic.name}`);
  instruction.mnemonic = { ...mnemonic, forms: far?.forms ?? mnemonic.forms };
  if (size) imposeSize(instruction, size - 2, operand);
  operand.size = 0;
}

/** A label is the target of a jump, where any other instruction would read the memory there. */
function settleJump(instruction: Instruction, written: IntelOperand[], bits: Bits): void {
  const { operands } = instruction;
  if (written.length === 2 && written.every(({ plain }) => plain))
    instruction.operands = operands.map(asNumber);
  if (written.length !== 1) return;
  const [{ operand, distance, plain }] = written;
  const [slot] = instruction.mnemonic.forms[0].slots;
  const alwaysFar = slot.immediate === 'selector';
  if (distance === 'near' && operand.kind === 'memory' && !plain && !operand.parenthesised)
    throw new SourceError(
      'GNU as takes this for a direct jump; write word ptr or dword ptr for a pointer',
      operand.site,
    );
  if (slot.target === 'short' && operand.kind === 'immediate' && operand.value.symbol)
    throw new SourceError('write this target without offset', operand.site);
  if (operand.kind === 'register') operand.indirect = true;
  else if (operand.kind === 'memory' && (!plain || operand.size || alwaysFar))
    settleIndirectJump(instruction, operand, distance, bits);
  else if (distance === 'far' || operand.size || alwaysFar)
    throw new SourceError(
      'a far address is written segment:offset, and a pointer to one in brackets',
      operand.site,
    );
  else operands[0] = asTarget(operand);
}

/** Checks the size of memory that holds no single number, such as a far pointer, and then forgets it. */
function settleShapeless(instruction: Instruction, operand: GasMemory, index: number, bits: Bits): void {
  const kind = instruction.mnemonic.forms[0].slots[index]?.kind;
  const [first] = instruction.operands;
  const registerSize = first.kind === 'register' ? first.register.size : 0;
  const expected: Readonly<Record<string, number | undefined>> = {
    many: operand.size,
    mline: operand.size,
    mfar: registerSize + 2,
    mpair: registerSize * 2,
    mtable: bits === 64 ? 10 : 6,
  };
  if (expected[kind] === undefined) return;
  // In 16-bit code GNU as gives any `fword` a size prefix.
  const strayPrefix = bits === 16 && operand.size === 6 && kind === 'mline';
  if (expected[kind] !== operand.size || strayPrefix) throw wrongSize(operand, instruction);
  if (kind === 'mtable' && bits === 16) {
    if (instruction.mnemonic.size) throw wrongSize(operand, instruction);
    imposeSize(instruction, 4, operand);
  }
  operand.size = 0;
}

/** `mov [bx], word ptr 1`: the size of a number is that of the operation. */
function settleSizedNumber(instruction: Instruction, operand: GasImmediate): void {
  const { name } = instruction.mnemonic;
  if (name !== 'mov' && name !== 'push')
    throw new SourceError(
      'here the size goes before the operand in memory, not before the number',
      operand.site,
    );
  if (name === 'mov' || operand.size > 1) imposeSize(instruction, operand.size, operand);
  operand.size = 0;
}

/** The colon of a far address binds tighter than any operator, so `1+2:3` is not what it seems. */
function acceptColon(cursor: Cursor, { site }: GasOperand): boolean {
  if (!cursor.accept(':')) return false;
  const text = textOf(site);
  if (/^(far\s+ptr\s+)?([\w.$]+|\([^()]*\))$/i.test(text)) return true;
  const repairs = [{ site, text: `(${text})` }];
  throw new SourceError('put this segment in parentheses', site, undefined, repairs);
}

/** Reads the operands under `.intel_syntax`, and says in AT&T's terms what their words mean for the instruction. */
export function readIntelOperands(
  start: Pick<Instruction, 'word' | 'mnemonic' | 'prefixes'>,
  cursor: Cursor,
  unit: GasUnit,
): Instruction {
  const { word, mnemonic, prefixes } = start;
  const { bits } = unit.mode;
  const jumps = mnemonic.forms[0].slots.some(({ target, immediate }) => target ?? immediate === 'selector');
  const written: IntelOperand[] = [];
  if (!cursor.atEnd) {
    do written.push(parseIntelOperand(cursor, unit));
    while (cursor.accept(',') || (jumps && written.length === 1 && acceptColon(cursor, written[0].operand)));
    cursor.expectEnd();
  }
  const operands = written.map(({ operand }) => operand);
  const instruction = { word, mnemonic, prefixes, operands, intel: true, site: cursor.siteFrom(word.index) };
  if (jumps) settleJump(instruction, written, bits);
  for (const [index, operand] of instruction.operands.entries()) {
    if (written[index].distance && !jumps)
      throw new SourceError('near and far go only with jumps and calls', operand.site);
    if (operand.kind === 'memory' && operand.size) settleShapeless(instruction, operand, index, bits);
    else if (operand.kind === 'immediate' && operand.size) settleSizedNumber(instruction, operand);
  }
  return instruction;
}
