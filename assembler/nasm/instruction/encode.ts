import { appended } from '../../arrays';
import { SourceError } from '../../diagnostics';
import { encode, type Field, storeNumber } from '../../encode/encoder';
import type { Form } from '../../encode/forms';
import { sizeInMode } from '../../encode/instruction';
import { PROCESSORS } from '../../encode/processors';
import { hex } from '../../hex';
import { soleBase } from '../sum';
import { chooseAddress, chooseAddressSize } from './address';
import { explainFailure } from './explain';
import { findMatch, type Match } from './match';
import { evaluateOperand, toMemory } from './operands';
import { prefixBytes, checkPrefixes, writtenRex } from './prefixes';
import type {
  EncodedInstruction,
  Instruction,
  InstructionContext,
  NasmImmediate,
  NasmMemory,
  ParsedInstruction,
} from './types';

const SHORT_JUMP = 2n;

/** An unknown target is taken to be near, so that the passes start from the smallest program. */
function reachesShort(instruction: Instruction, { here, bits, optimization }: InstructionContext): boolean {
  const { value, written } = instruction.operands[0] as NasmImmediate;
  if (written.distance === 'short') return true;
  if (written.strict || optimization === 1) return false;
  if (optimization === 0 && instruction.parsed.operation === 'jmp') return false;
  if (value.unknown) return true;
  if (soleBase(value) !== soleBase(here)) return false;
  const distance =
    value.number - here.number - SHORT_JUMP - BigInt(prefixBytes(instruction, undefined, bits).length);
  return distance >= -128n && distance <= 127n;
}

/** Before the 386 a conditional jump has no long form, so the opposite condition hops over a `jmp`. */
function hopOverJump(instruction: Instruction, { bits }: InstructionContext): Match | undefined {
  const [short, near] = instruction.parsed.mnemonic!.forms as (Form | undefined)[];
  const { written } = instruction.operands[0];
  if (
    short?.slots[0]?.target !== 'branch' ||
    short.opcode[0] === 0xeb ||
    !near ||
    written.distance ||
    written.size
  )
    return undefined;
  return { form: { ...near, opcode: [short.opcode[0] ^ 1, 1 + sizeInMode(bits, false), 0xe9] }, size: 0 };
}

function chooseForm(instruction: Instruction, context: InstructionContext): Match {
  const { mnemonic, site } = instruction.parsed;
  const reaches = () => reachesShort(instruction, context);
  let match = findMatch(mnemonic!, instruction, context, reaches);
  const { otherwise } = mnemonic!;
  if (!match.form && otherwise && instruction.operands.length === 0)
    match = findMatch(otherwise, instruction, context, reaches);
  if (!match.form) {
    const hop =
      match.processor && instruction.operands.length === 1 ? hopOverJump(instruction, context) : undefined;
    if (!hop) throw explainFailure(match, instruction, context);
    return hop;
  }
  const { form } = match;
  const written = instruction.operands[0]?.written;
  if (form.slots[0]?.target === 'near' && form.opcode.length > 1 && written.size && !written.distance)
    throw new SourceError('a conditional jump takes a size only together with near', site);
  return match;
}

/** `fullSize` is what a signed field is extended to, in bytes. */
function warnIfCut(
  operand: NasmImmediate | NasmMemory,
  value: bigint,
  field: Field,
  fullSize: number,
  unsigned: boolean,
  context: InstructionContext,
): void {
  const bits = field.size * 8;
  if (bits === 64 || (value >= 0n && value < 128n)) return;
  const wholeBits = field.signed ? fullSize * 8 : bits;
  const inRange = value < 1n << BigInt(wholeBits) && value >= (unsigned ? 0n : -(1n << BigInt(wholeBits)));
  const kept = BigInt.asIntN(bits, value);
  if (inRange && kept === BigInt.asIntN(wholeBits, value)) return;
  const becomes = hex(field.signed ? kept : BigInt.asUintN(bits, value));
  const room = `${bits} ${field.signed ? 'signed ' : ''}bits`;
  context.warn(
    'number-overflow',
    `${hex(value)} does not fit in ${room}, and becomes ${becomes}`,
    operand.site,
  );
}

function evaluateInstruction(parsed: ParsedInstruction, context: InstructionContext): Instruction {
  const operands = parsed.operands.map((written) => evaluateOperand(written, context));
  // `lea` takes an address without brackets too.
  if (parsed.operation === 'lea' && operands[1]?.kind === 'immediate')
    operands[1] = toMemory(operands[1].written, context);
  return { parsed, operands, addressSize: chooseAddressSize(parsed, operands, context.bits) };
}

/** The bytes that NASM gives an instruction with the values of this pass. */
export function encodeInstruction(
  parsed: ParsedInstruction,
  context: InstructionContext,
): EncodedInstruction {
  const { bits } = context;
  const instruction = evaluateInstruction(parsed, context);
  if (!parsed.mnemonic) {
    if (parsed.prefixes['operand-size']?.bits === 64)
      throw new SourceError('o64 has no meaning without an instruction', parsed.site);
    return { bytes: prefixBytes(instruction, undefined, bits), fields: [] };
  }
  const { operands, addressSize } = instruction;
  const match = chooseForm(instruction, context);
  const { form } = match;
  checkPrefixes(instruction, match, context);
  if (form.slots[0]?.kind === 'cs' && parsed.operation === 'pop' && context.cpu > PROCESSORS[86].level)
    context.warn(
      'obsolete-removed',
      'only an 8086 can pop cs; later processors read this byte as the start of another instruction',
      parsed.site,
    );
  const addressed = form.modrm ? operands[form.addressed] : undefined;
  const address = addressed?.kind === 'memory' ? chooseAddress(addressed, addressSize, context) : undefined;
  const size = match.size || (form.traits.has('d64') ? bits / 8 : sizeInMode(bits, false));
  const prefixes = prefixBytes(instruction, match, bits);
  const rex = writtenRex(instruction, match, bits);
  const { bytes, fields } = encode(
    { form, operands, size, prefixes, rex, address, addressSize },
    bits,
    parsed.site,
  );

  let open: EncodedInstruction['fields'] = [];
  for (const field of fields) {
    const operand = operands[field.operand] as NasmImmediate | NasmMemory;
    const value = operand.kind === 'memory' ? operand.displacement : operand.value;
    const { offset, relative, signed } = field;
    if (value.unknown) continue;
    if (relative || value.bases.length > 0) {
      open = appended(open, { offset, size: field.size, value, relative, signed, site: operand.site });
    } else {
      const unsigned = form.slots[field.operand].kind === 'i8' && !parsed.operation.startsWith('pshuf');
      warnIfCut(
        operand,
        value.number,
        field,
        operand.kind === 'memory' ? addressSize : size,
        unsigned,
        context,
      );
      storeNumber(bytes, field, value.number);
    }
  }
  return { bytes: bytes.slice(), fields: open };
}
