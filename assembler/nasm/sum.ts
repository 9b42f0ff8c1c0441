/** What an address is counted from: a section, or a symbol of another file. Bases compare by identity. */
export type Base = object;

export interface RegisterTerm {
  /** In lower case. */
  name: string;
  factor: bigint;
}

export interface BaseTerm {
  base: Base;
  factor: bigint;
}

/** How the registers of an address were written, which decides between `[eax+ebx]` and `[ebx+eax]`. */
export interface Hint {
  /** The first register in the expression. */
  register: string;
  /**
   * `scaled`: it was multiplied. `summed`: two like terms of the expression, even numbers, were added.
   * `index`: it stands after the comma of `[8, ebx]`.
   */
  kind: 'base' | 'scaled' | 'summed' | 'index';
}

/** The value of an expression: a number, plus multiples of registers and of addresses that are fixed later. */
export interface Sum {
  /** Signed, in 64 bits. */
  readonly number: bigint;
  /** In the order in which they are written. No factor is 0, here or in `bases`. */
  readonly registers: readonly RegisterTerm[];
  readonly bases: readonly BaseTerm[];
  /** It uses a symbol that has no value yet. Then only `registers` means anything. */
  readonly unknown: boolean;
  /** Set if there are registers. */
  readonly hint: Hint | undefined;
}

export const NO_TERMS: readonly never[] = [];

export const numberSum = (number: bigint, bases: readonly BaseTerm[] = NO_TERMS): Sum => ({
  number,
  registers: NO_TERMS,
  bases,
  unknown: false,
  hint: undefined,
});

export const UNKNOWN: Sum = { ...numberSum(0n), unknown: true };

export const isNumber = (sum: Sum): boolean =>
  !sum.unknown && sum.bases.length === 0 && sum.registers.length === 0;

/** The base of a plain address, such as a label plus a number. */
export const soleBase = ({ bases }: Sum): Base | undefined =>
  bases.length === 1 && bases[0].factor === 1n ? bases[0].base : undefined;

export const sameSum = (a: Sum, b: Sum): boolean =>
  a.number === b.number &&
  a.unknown === b.unknown &&
  a.registers.length === b.registers.length &&
  a.bases.length === b.bases.length &&
  a.bases.every(
    ({ base, factor }, index) => base === b.bases[index].base && factor === b.bases[index].factor,
  );
