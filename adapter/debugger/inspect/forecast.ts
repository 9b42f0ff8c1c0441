import type { Machine } from '../../../emulator';
import { hex, plural } from '../../common/format';
import { nextInstructionBytes } from '../../x86/linear-memory';
import { interruptVector, isRepeatedString, type Opcode, splitPrefixes } from '../../x86/opcodes';
import { FLAGS } from '../../x86/registers';
import { describeInterrupt } from '../breakpoints/filters';

type Flags = Record<string, boolean>;

/** The even condition codes, with the flags that each reads; an odd code is the opposite of the one before. */
const CONDITIONS: [string[], (flags: Flags) => boolean][] = [
  [['OF'], ({ OF }) => OF],
  [['CF'], ({ CF }) => CF],
  [['ZF'], ({ ZF }) => ZF],
  [['CF', 'ZF'], ({ CF, ZF }) => CF || ZF],
  [['SF'], ({ SF }) => SF],
  [['PF'], ({ PF }) => PF],
  [['SF', 'OF'], ({ SF, OF }) => SF !== OF],
  [['ZF', 'SF', 'OF'], ({ ZF, SF, OF }) => ZF || SF !== OF],
];
const [LOOPNE, LOOPE, LOOP, JCXZ] = [0xe0, 0xe1, 0xe2, 0xe3];
const ADDRESS_SIZE_PREFIX = 0x67;

/** What the next instruction is about to do, where that is not plain from its text. */
export function forecast(machine: Machine): string | undefined {
  const bytes = nextInstructionBytes(machine);
  const vector = interruptVector(bytes);
  if (vector !== undefined) return describeInterrupt(vector, machine);
  const opcode = splitPrefixes(bytes);
  const { cpu } = machine;
  const isWide = (cpu.bits === 32) !== opcode.prefixes.includes(ADDRESS_SIZE_PREFIX);
  const count = isWide ? cpu.get('ecx') : cpu.get('ecx') & 0xffff;
  if (isRepeatedString(bytes)) return `${plural(count, 'round')} left`;
  const flags = Object.fromEntries(
    FLAGS.map(({ name, shift }) => [name, ((cpu.get('eflags') >>> shift) & 1) === 1]),
  );
  const branch = judgeBranch(opcode, flags, count);
  if (!branch) return undefined;
  const reasons = branch.reads.map((name) =>
    name === 'count' ? `${isWide ? 'ecx' : 'cx'}=${hex(count)}` : `${name}=${Number(flags[name])}`,
  );
  return `${branch.isTaken ? 'will jump' : 'will not jump'} (${reasons.join(', ')})`;
}

function judgeBranch({ body }: Opcode, flags: Flags, count: number) {
  const [first, second] = body;
  if (first >> 4 === 0x7 || (first === 0x0f && second >> 4 === 0x8)) {
    const code = (first === 0x0f ? second : first) & 0xf;
    const [reads, holds] = CONDITIONS[code >> 1];
    return { reads, isTaken: holds(flags) !== ((code & 1) === 1) };
  }
  if (first === JCXZ || first === LOOP)
    return { reads: ['count'], isTaken: first === JCXZ ? count === 0 : count !== 1 };
  if (first !== LOOPE && first !== LOOPNE) return undefined;
  return { reads: ['count', 'ZF'], isTaken: count !== 1 && flags.ZF === (first === LOOPE) };
}
