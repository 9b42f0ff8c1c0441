import type { LineEntry } from '../program/debug-info';
import type { Notation } from '../x86/notation';
import type { FindingCode } from './codes';

export type Severity = 'error' | 'warning' | 'note';

export interface Finding {
  code: FindingCode;
  severity: Severity;
  /** The program or disk when there is no source line. */
  file: string;
  line?: number;
  column?: number;
  /** The function, in C or the like. */
  function?: string;
  /** The macro calls that produced the line, innermost first. */
  expandedFrom: LineEntry['expandedFrom'];
  /** Linear. */
  address: number;
  /** The profiles on which it was seen. The message tells of the first. */
  profiles: string[];
  /** What happened in the run, with its values. */
  message: string;
  /** The kind of machine on which it happens. */
  machines: string;
  fix: string;
  /** That of the line. */
  syntax: Notation;
  /** For each of `profiles`, the step at which the instruction is next; 0 if the disk itself is at fault. */
  steps: Record<string, number>;
}

export interface LineCount {
  file: string;
  line: number;
  count: number;
}

export interface ProfileResult {
  name: string;
  description: string;
  /** How the run ended, in a sentence. */
  outcome: string;
  /** Whether it ended as on `standard`, with the same output. */
  same: boolean;
  /** It had had its share of the check's work before it ended, or reached the limit on instructions. */
  cutShort: boolean;
  instructions: number;
  /** The screen's rows at the end, without the blank ones below. */
  screen: string[];
  /** Every source line that has instructions, with how often it ran. */
  coverage: LineCount[];
}

export interface CheckReport {
  /** Gravest first, then in order of the source. */
  findings: Finding[];
  /** Findings that a comment turned off. */
  silenced: Finding[];
  profiles: ProfileResult[];
}
