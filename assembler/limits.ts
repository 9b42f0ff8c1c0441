const MIB = 1024 * 1024;

/** Far above any real boot program; they turn a runaway source into a quick error. */
export const LIMITS = {
  /** Bytes in one source file, and characters in all that are read, counting each inclusion. */
  sourceSize: 8 * MIB,
  includeDepth: 64,
  inclusions: 10_000,
  /** Macros and repeats inside one another. GNU as stops at the same depth. */
  macroDepth: 100,
  /** Operators inside one another, and symbols defined by way of one another. */
  expressionDepth: 400,
  /** Uses of `.eqv` symbols inside one another. */
  formulaDepth: 16,
  /** Statements read, with those of macros and repeats. An empty round of a repeat counts as one. */
  statements: 1_000_000,
  /** Characters that macros and repeats produce. */
  expandedText: 16 * MIB,
  tokensInLine: 500_000,
  /** Tokens that the C preprocessor's macros produce. */
  expandedTokens: 2_000_000,
  /** NASM's macros and repeats inside one another. A recursive macro is a usual way to loop there. */
  nasmNesting: 1000,
  /** NASM's single-line macros inside one another. */
  defineDepth: 200,
  /** Tokens that NASM's macros and repeats produce in one pass. */
  nasmTokens: 8_000_000,
  /** NASM's passes. It gives up at about as many. */
  passes: 1000,
  /** Work on symbols and sizes. A visit to a jump is one step; a use of a symbol, which is kept, is 16. */
  evaluationSteps: 20_000_000,
  sections: 1000,
  outputSize: 16 * MIB,
  errors: 200,
} as const;

export const mebibytes = (bytes: number): string => `${bytes / MIB} MiB`;
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');
