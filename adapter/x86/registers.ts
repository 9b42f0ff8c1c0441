import type { Cpu, RegisterName, SegmentName } from '../../emulator';

/** A named run of bits in a register: `ah`, `ip`, `ZF`, or all of `eax`. */
export interface RegisterView {
  name: string;
  register: RegisterName;
  shift: number;
  width: number;
}

export const SEGMENT_NAMES: readonly SegmentName[] = ['cs', 'ds', 'es', 'ss', 'fs', 'gs'];
export const GENERAL_NAMES = ['ax', 'bx', 'cx', 'dx', 'si', 'di', 'bp', 'sp'] as const;
export const SYSTEM_NAMES = ['cr0', 'cr2', 'cr3', 'cr4', 'dr0', 'dr1', 'dr2', 'dr3', 'dr6', 'dr7'] as const;

export const FLAGS = [
  { name: 'CF', shift: 0, width: 1, meanings: ['no carry', 'carry'] },
  { name: 'ZF', shift: 6, width: 1, meanings: ['not zero', 'zero'] },
  { name: 'SF', shift: 7, width: 1, meanings: ['positive', 'negative'] },
  { name: 'OF', shift: 11, width: 1, meanings: ['no overflow', 'overflow'] },
  { name: 'PF', shift: 2, width: 1, meanings: ['odd parity', 'even parity'] },
  { name: 'AF', shift: 4, width: 1, meanings: ['no half carry', 'half carry'] },
  { name: 'DF', shift: 10, width: 1, meanings: ['strings go up', 'strings go down'] },
  { name: 'IF', shift: 9, width: 1, meanings: ['interrupts off', 'interrupts on'] },
  { name: 'TF', shift: 8, width: 1, meanings: ['no single-step trap', 'single-step trap'] },
  { name: 'IOPL', shift: 12, width: 2, meanings: [0, 1, 2, 3].map((ring) => `I/O up to ring ${ring}`) },
  { name: 'NT', shift: 14, width: 1, meanings: ['no nested task', 'nested task'] },
  { name: 'RF', shift: 16, width: 1, meanings: ['debug faults on', 'resuming'] },
  { name: 'VM', shift: 17, width: 1, meanings: ['not virtual-8086', 'virtual-8086'] },
];

const view = (name: string, register: RegisterName, width: number, shift = 0): RegisterView => ({
  name,
  register,
  shift,
  width,
});

export const REGISTER_VIEWS: readonly RegisterView[] = [
  ...[...GENERAL_NAMES, 'ip' as const, 'flags' as const].flatMap((name) => [
    view(name, `e${name}`, 16),
    view(`e${name}`, `e${name}`, 32),
  ]),
  ...(['a', 'b', 'c', 'd'] as const).flatMap((letter) => [
    view(`${letter}l`, `e${letter}x`, 8),
    view(`${letter}h`, `e${letter}x`, 8, 8),
  ]),
  ...SEGMENT_NAMES.map((name) => view(name, name, 16)),
  ...SYSTEM_NAMES.map((name) => view(name, name, 32)),
  ...FLAGS.map(({ name, shift, width }) => view(name, 'eflags', width, shift)),
];

const BY_NAME = new Map(REGISTER_VIEWS.map((each) => [each.name.toLowerCase(), each]));

/** Any case, with or without `%`. */
export function findRegister(name: string): RegisterView | undefined {
  return BY_NAME.get(name.replace(/^%/, '').toLowerCase());
}

export function isSegment(name: string): name is SegmentName {
  return (SEGMENT_NAMES as readonly string[]).includes(name);
}

const maskOf = ({ width }: RegisterView): number => -1 >>> (32 - width);

export function partOf(whole: number, part: RegisterView): number {
  return ((whole >>> part.shift) & maskOf(part)) >>> 0;
}

export function readRegister(cpu: Cpu, part: RegisterView): number {
  return partOf(cpu.get(part.register), part);
}

/** The whole register's value once `part` is set. */
export function withPart(cpu: Cpu, part: RegisterView, value: number): number {
  const mask = maskOf(part) << part.shift;
  return ((cpu.get(part.register) & ~mask) | ((value << part.shift) & mask)) >>> 0;
}
