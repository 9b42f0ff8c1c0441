import { canonicalMnemonicIn, type InstructionSyntax } from '../../../assembler';
import { GENERAL_INSTRUCTIONS } from './general-instructions';
import { describeVectorInstruction } from './vector-instructions';
import { X87_FAMILIES, X87_INSTRUCTIONS } from './x87-instructions';

/**
 * Each key lists the spellings of one instruction. In a summary, `{a|b}` reads `a` in AT&T syntax, where the
 * source operand comes first, and `b` in Intel's.
 */
export type Summaries = Record<string, string>;

export type Family = [names: RegExp, summary: string];

const CONDITIONS: [spellings: string, meaning: string][] = [
  ['o', 'the result overflowed as a signed number (OF = 1)'],
  ['no', 'the result did not overflow as a signed number (OF = 0)'],
  ['b c nae', 'below, unsigned; that is, on carry (CF = 1)'],
  ['ae nb nc', 'above or equal, unsigned; that is, on no carry (CF = 0)'],
  ['e z', 'equal, or zero (ZF = 1)'],
  ['ne nz', 'not equal, or not zero (ZF = 0)'],
  ['be na', 'below or equal, unsigned (CF = 1 or ZF = 1)'],
  ['a nbe', 'above, unsigned (CF = 0 and ZF = 0)'],
  ['s', 'negative (SF = 1)'],
  ['ns', 'not negative (SF = 0)'],
  ['p pe', 'the low byte has an even number of ones (PF = 1)'],
  ['np po', 'the low byte has an odd number of ones (PF = 0)'],
  ['l nge', 'less, signed (SF ≠ OF)'],
  ['ge nl', 'greater or equal, signed (SF = OF)'],
  ['le ng', 'less or equal, signed (ZF = 1 or SF ≠ OF)'],
  ['g nle', 'greater, signed (ZF = 0 and SF = OF)'],
];

const CONDITIONAL: [stem: string, action: string][] = [
  ['j', 'Jumps if'],
  ['set', 'Sets a byte to 0, or to 1 if'],
  ['cmov', 'Copies the {first|second} operand to the {second|first} if'],
];

const SUMMARIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ ...GENERAL_INSTRUCTIONS, ...X87_INSTRUCTIONS }).flatMap(([spellings, summary]) =>
    spellings.split(' ').map((name) => [name, summary]),
  ),
);

function describeConditional(name: string): string | undefined {
  const [stem, action] = CONDITIONAL.find(([start]) => name.startsWith(start)) ?? [''];
  const condition = CONDITIONS.find(([spellings]) => spellings.split(' ').includes(name.slice(stem.length)));
  return action && condition && `${action} ${condition[1]}.`;
}

/** What the instruction does, as Markdown, in the order in which this syntax writes its operands. */
export function describeMnemonic(
  written: string,
  syntax: InstructionSyntax,
  operands = '',
): string | undefined {
  // Each of these two names is a string instruction and an SSE one.
  if (/^(movs|cmps)d$/.test(written) && !/xmm/i.test(operands)) return SUMMARIES.get(written.slice(0, -1));
  // `rex.wb` is a `rex`.
  const name = canonicalMnemonicIn(syntax, written)?.replace(/\..*/, '');
  if (!name) return undefined;
  const summary =
    SUMMARIES.get(name) ??
    describeConditional(name) ??
    X87_FAMILIES.find(([names]) => names.test(name))?.[1] ??
    describeVectorInstruction(name);
  return summary?.replace(/\{(.*?)\|(.*?)\}/g, syntax === 'att' ? '$1' : '$2');
}
