import { quote, type Site, SourceError, textOf, unsupported } from '../../diagnostics';
import { invalidAddress } from '../../encode/addressing';
import { avxCode, isAvxRegister } from '../../encode/later-instructions';
import { notInMode } from '../../encode/mismatch';
import { NASM_REGISTERS, type Register } from '../../encode/registers';
import type { Expression } from '../expression';
import { soleBase, type Sum } from '../sum';
import { arrangeRegisters } from './address';
import { plainAddress } from './parse';
import type { AddressWords, InstructionContext, NasmMemory, NasmOperand, WrittenOperand } from './types';

function registerNamed(name: string, { bits }: InstructionContext, site: Site): Register {
  const register = NASM_REGISTERS.get(name);
  if (!register) throw isAvxRegister(name) ? avxCode(site) : unsupported(`the register ${name}`, site);
  if (register.long && bits !== 64) throw notInMode(name, bits, 'bits 64', site);
  return register;
}

/** A linker can add one address to a number, and take away the place where the number is stored. */
function isLinkable({ bases, unknown }: Sum, context: InstructionContext): boolean {
  if (unknown || bases.length === 0 || (bases.length === 1 && bases[0].factor === 1n)) return true;
  // An instruction that reads `here` is encoded again whenever it moves.
  const added = bases.filter(({ base, factor }) => factor !== -1n || base !== soleBase(context.here));
  return added.length === 0 || (added.length === 1 && added[0].factor === 1n);
}

const NOT_LINKABLE =
  'a label is an address that is fixed late, so it can only be added once; use (label - $$)';

function toRegister(name: string, written: WrittenOperand, context: InstructionContext): NasmOperand {
  const { site, size, distance } = written;
  const register = registerNamed(name, context, site);
  const ownSize = register.class === 'segment' ? 2 : register.size;
  if (distance === 'far') throw new SourceError('a far pointer cannot be in a register', site);
  if (size && !ownSize) throw new SourceError(`${name} takes no size before it`, site);
  if (size && size !== ownSize)
    context.warn('regsize', `${name} has ${ownSize * 8} bits, so the size before it is ignored`, site);
  return { kind: 'register', register, site, written };
}

function addressValue(
  { expression, site }: WrittenOperand,
  { before }: AddressWords,
  context: InstructionContext,
): Sum {
  const value = context.evaluate(expression);
  if (!before) return value;
  const whole: Expression = { kind: 'binary', operator: '+', left: before, right: expression, site };
  if (context.evaluate(before).registers.length > 0)
    throw invalidAddress({ site }, 'its registers belong inside the brackets');
  return { ...context.evaluate(whole), hint: value.hint };
}

/** `[ebx+8, ecx*4]` says which register is the base and which the index. */
function withIndex(value: Sum, index: Sum, site: Site): Sum {
  const [base, ...others] = value.registers;
  if (others.length > 0 || (base && base.factor !== 1n))
    throw invalidAddress({ site }, 'only the base register can stand before its comma');
  if (index.registers.length > 1 || index.bases.length > 0 || index.number !== 0n)
    throw invalidAddress({ site }, 'only the index register and its scale can stand after its comma');
  const registers = [...value.registers, ...index.registers];
  const [first] = registers;
  return { ...value, registers, hint: first && { kind: base ? 'base' : 'index', register: first.name } };
}

export function toMemory(written: WrittenOperand, context: InstructionContext): NasmMemory {
  const { site, size, address: words = plainAddress() } = written;
  const value = addressValue(written, words, context);
  const displacement = words.index ? withIndex(value, context.evaluate(words.index), site) : value;
  if (!isLinkable(displacement, context)) throw invalidAddress(written, NOT_LINKABLE);
  const terms = displacement.registers.map(({ name, factor }) => ({
    register: registerNamed(name, context, site),
    factor,
  }));
  const { base, index, scale } = arrangeRegisters(terms, displacement.hint, words.nosplit, site);
  const wantsRelative = words.rel || (context.defaultRel && !words.threadLocal);
  const relative = context.bits === 64 && terms.length === 0 && wantsRelative && !words.abs;
  return { kind: 'memory', displacement, base, index, scale, size, site, written, words, relative };
}

export function evaluateOperand(written: WrittenOperand, context: InstructionContext): NasmOperand {
  const { expression, site, size } = written;
  if (written.address) return toMemory(written, context);
  if (expression.kind === 'register') return toRegister(expression.name, written, context);
  const value = context.evaluate(expression);
  const { registers } = value;
  if (registers.length === 0) {
    if (!isLinkable(value, context))
      throw new SourceError(`${quote(textOf(site))} cannot be used: ${NOT_LINKABLE}`, site);
    return {
      kind: 'immediate',
      value,
      size,
      site,
      written,
      strict: written.strict || context.optimization === 0,
    };
  }
  const alone = registers.length === 1 && registers[0].factor === 1n && value.bases.length === 0;
  if (alone && !value.unknown && value.number === 0n) return toRegister(registers[0].name, written, context);
  const repairs = size ? [] : [{ site, text: `[${textOf(site)}]` }];
  throw new SourceError(
    'a register can be part of a sum only in an address, in brackets',
    site,
    undefined,
    repairs,
  );
}
