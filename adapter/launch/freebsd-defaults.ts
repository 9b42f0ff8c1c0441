import type { Assembly } from '../../assembler';
import { hex } from '../common/format';
import { baseName } from '../common/paths';

/** What FreeBSD's Makefile gives one of its boot sources. */
interface FreeBsdProgram {
  fileName: RegExp;
  /** Constants that FreeBSD's source defines. They tell it from other programs of the same name. */
  marks: readonly string[];
  defines: Readonly<Record<string, string>>;
  origin?: number;
}

const BOOT1 = /^boot1\b/i;

const PROGRAMS: readonly FreeBsdProgram[] = [
  { fileName: BOOT1, marks: [], defines: { FLAGS: '0x80' } },
  {
    fileName: /^boot0\b/i,
    marks: ['ORIGIN', 'PRT_OFF', 'NHRDRV'],
    defines: { FLAGS: '0x8f', TICKS: '0xb6' },
    origin: 0x600,
  },
  { fileName: /^mbr\b/i, marks: ['EXEC', 'PT_OFF', 'NHRDRV'], defines: { FLAGS: '0x80' }, origin: 0x600 },
  { fileName: /^pmbr\b/i, marks: ['EXEC', 'GPT_ADDR', 'NHRDRV'], defines: { FLAGS: '0' }, origin: 0x600 },
];

export const isBoot1 = (path: string): boolean => BOOT1.test(baseName(path));

export interface FreeBsdDefaults {
  defines: Record<string, string>;
  origin?: number;
  note: string;
}

/** What one of FreeBSD's sources still lacks, judged by a first attempt to assemble it. */
export function freeBsdDefaults(
  path: string,
  attempt: Assembly,
  isPlaced: boolean,
): FreeBsdDefaults | undefined {
  const isDefined = (name: string): boolean => attempt.symbols.some((symbol) => symbol.name === name);
  const isMissing = (name: string): boolean =>
    attempt.diagnostics.some(({ cause }) => cause?.kind === 'undefined-symbol' && cause.name === name) ||
    attempt.openPlaces.some((place) => place.name === name);
  const name = baseName(path);
  const program = PROGRAMS.find(({ fileName, marks }) => fileName.test(name) && marks.every(isDefined));
  if (!program || attempt.syntax !== 'gas') return undefined;

  const defines = Object.entries(program.defines).filter(([key]) => isMissing(key));
  const origin = isPlaced ? undefined : program.origin;
  const taken = defines.map(([key, value]) => `${key}=${value}`);
  if (origin !== undefined) taken.push(`the origin ${hex(origin)}`);
  if (taken.length === 0) return undefined;
  const note = `${name} needs settings that FreeBSD's Makefile gives, so its values there were used: ${taken.join(', ')}.`;
  return { defines: Object.fromEntries(defines), origin, note };
}
