/** Generations in order; each has the instructions of those before it. */
export const PROCESSORS = {
  86: { level: 86, title: 'an 8086' },
  186: { level: 186, title: 'an i186' },
  286: { level: 286, title: 'an i286' },
  386: { level: 386, title: 'an i386' },
  486: { level: 486, title: 'an i486' },
  586: { level: 586, title: 'an i586' },
  686: { level: 686, title: 'an i686' },
  p3: { level: 700, title: 'a Pentium III' },
  p4: { level: 710, title: 'a Pentium 4' },
  prescott: { level: 720, title: 'a Pentium 4 with SSE3' },
  x64: { level: 730, title: 'a 64-bit processor' },
  nehalem: { level: 740, title: 'a Nehalem' },
  newest: { level: 750, title: 'a recent processor' },
} as const;

export type ProcessorName = `${keyof typeof PROCESSORS}`;

export const ANY_PROCESSOR = PROCESSORS.newest.level;

export const processorTitle = (level: number): string =>
  Object.values(PROCESSORS).find((processor) => processor.level === level)!.title;
