import type { BinaryOperator } from '../../parse/expression';

/** In bytes. Without `ptr` after it, such a word is just that number. */
export const INTEL_SIZES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    byte: 1,
    word: 2,
    dword: 4,
    fword: 6,
    qword: 8,
    mmword: 8,
    tbyte: 10,
    xmmword: 16,
    oword: 16,
  }),
);

export const INTEL_DISTANCES: ReadonlySet<string> = new Set(['near', 'far']);

export const INTEL_OPERATORS: ReadonlyMap<string, BinaryOperator> = new Map(
  Object.entries({
    ...({ and: '&', or: '|', xor: '^', shl: '<<', shr: '>>', mod: '%' } as const),
    ...({ eq: '==', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' } as const),
  }),
);
