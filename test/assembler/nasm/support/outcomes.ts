import { readCases } from '../../cases/read-cases';
import { runNasm } from '../../../support/nasm';
import { assembleText, outcome, toHex } from '../../support/assemble';

const NASM = { path: 'main.asm', syntax: 'nasm' };

export const assembleNasm = (source, options) => assembleText(source, { ...NASM, ...options });

/** The bytes in hex, or 'rejected'. */
export const ourOutcome = (source, options) => outcome(source, { ...NASM, format: 'bin', ...options });

/** The bytes in hex, or 'rejected'; `ifCrashed` if nasm crashes or does not end. */
export function nasmOutcome(source, { ifCrashed = 'rejected', ...options } = {}) {
  try {
    return toHex(runNasm(source, options).bytes);
  } catch (error) {
    // A tool that could not be run has rejected nothing.
    if (error.code) throw error;
    return error.crashed ? ifCrashed : 'rejected';
  }
}

export const nasmCases = (name) => readCases(`../nasm/cases/${name}`);
