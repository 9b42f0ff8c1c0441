import { isLaterInstruction } from '../../../assembler/encode/later-instructions';
import { mnemonicsOf } from '../../../assembler/encode/mnemonics';
import { toSlot } from '../../../assembler/encode/slots';
import { operandWriter } from './operand-texts';

export const INSTRUCTION_SYMBOLS = {
  before: 'early = 5; alias = late + 1; span = lateWord - late',
  after: 'late = 5; lateWord = 0x1234; lateMinus = -1',
};

const COMMON_PREFIXES = 'lock rep repne cs ds es ss fs wait';
const PREFIXES = {
  gnu: `${COMMON_PREFIXES} data16 data32 addr16 addr32 rex.w rex.b`.split(' '),
  nasm: `${COMMON_PREFIXES} o16 o32 o64 a16 a32 a64 osp asp`.split(' '),
};
const ANY_SLOT = 'r r r m m i i *rm sreg cr dr cl dx si di moffs near mm xmm sti'.split(' ').map(toSlot);
const SIZES = { b: 1, w: 2, s: 2, l: 4, q: 8 };

function suffixFor({ pick, chance }, syntax, name, form, letter) {
  if (syntax === 'att') {
    if (chance(0.1)) return pick([...'bwlsq']);
    return form.suffixes && chance(0.5) ? letter : '';
  }
  const written = letter.replace('l', 'd').replace('s', 'w');
  if (syntax === 'intel') return chance(form.suffixes && form.slots.length === 0 ? 0.7 : 0.1) ? written : '';
  const known = (suffix) => mnemonicsOf('nasm').find(name + suffix);
  return known(written)?.name === name && (!known('') || chance(0.7)) ? written : '';
}

/**
 * Walks the instruction table. Most lines follow a row; the others have a wrong suffix, operand or prefix.
 * `dialect` has the `syntax`, the `bits`, and for Intel's syntax whether registers have their `prefix`.
 */
export function instructionLines(random, rounds, dialect) {
  const { pick, chance, below } = random;
  const { syntax, bits } = dialect;
  const operand = operandWriter(random, dialect);
  const anyLetter = () => pick([...(bits === 64 ? 'bwlq' : 'bwl')]);
  const mnemonics = mnemonicsOf(syntax);
  const lines = [];
  for (const name of mnemonics.names) {
    for (const form of (mnemonics.find(name) ?? mnemonics.find(`${name}b`)).forms) {
      // Rows with one size differ little from their neighbours, and there are many of them.
      const weight = (1 + form.slots.length) ** (form.sizes.length > 1 ? 2 : 1);
      for (let round = 0; round < rounds * weight; round++) {
        const letters = [...(form.suffixes || 'wlq')].filter(
          (letter) => letter !== 'q' || bits === 64 || chance(0.05),
        );
        const letter = pick(letters) ?? 'q';
        const suffix = suffixFor(random, syntax, name, form, letter);
        if (isLaterInstruction(name + suffix) || (!mnemonics.find(name + suffix) && syntax === 'nasm'))
          continue;
        const slots = [...form.slots];
        if (chance(0.1))
          slots.splice(below(slots.length + 1), below(2), ...(chance(0.8) ? [pick(ANY_SLOT)] : []));
        const operands = slots.map((slot) => operand(slot, SIZES[chance(0.05) ? anyLetter() : letter]));
        // GNU as crashes on a difference of labels beside this colon.
        const far =
          slots[0]?.kind === 'selector' && syntax !== 'att' && !/2f/.test(operands.join()) && chance(0.8);
        const prefixes = random.times(
          chance(0.15) ? 1 + below(5) / 4 : 0,
          () => `${pick(PREFIXES[syntax === 'nasm' ? 'nasm' : 'gnu'])} `,
        );
        const to = syntax === 'nasm' && slots[0]?.kind === 'sti' && chance(0.2) ? 'to ' : '';
        lines.push(
          `${prefixes.join('')}${name}${suffix} ${to}${operands.join(far ? ':' : pick([',', ', ']))}`,
        );
      }
    }
  }
  return lines;
}
