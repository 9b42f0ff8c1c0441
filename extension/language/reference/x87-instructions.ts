import type { Family, Summaries } from './mnemonics';

export const X87_INSTRUCTIONS: Summaries = {
  'wait fwait': 'Waits for the floating-point unit, and takes any exception that it has pending.',
  'finit fninit': 'Resets the floating-point unit.',
  'fclex fnclex': "Clears the floating-point unit's exception flags.",
  'fstsw fnstsw': 'Stores the floating-point status word.',
  'fstcw fnstcw': 'Stores the floating-point control word.',
  fldcw: 'Loads the floating-point control word.',
  'fstenv fnstenv': "Stores the floating-point unit's control, status and tag words and its last pointers.",
  fldenv: "Loads the floating-point unit's control, status and tag words and its last pointers.",
  'fsave fnsave': "Stores all of the floating-point unit's state, then resets it.",
  frstor: "Loads all of the floating-point unit's state.",
  fnop: 'Does nothing, in the floating-point unit.',
  'fincstp fdecstp': 'Turns the floating-point register stack by one place.',
  ffreep: 'Marks a floating-point register as empty, and pops the register stack.',
  'fxsave fxsave64': 'Stores the floating-point and vector registers in 512 bytes of memory.',
  'fxrstor fxrstor64': 'Loads the floating-point and vector registers from 512 bytes of memory.',
  ffree: 'Marks a floating-point register as empty.',
  'feni fneni fdisi fndisi': "Turns the 8087's interrupt on or off. Later units ignore it.",
  'fsetpm fnsetpm frstpm': 'Tells an 80287 of a change of mode. Later units ignore it.',

  fld: 'Pushes a number on the floating-point register stack.',
  fild: 'Pushes an integer on the floating-point register stack.',
  fbld: 'Pushes 18 packed decimal digits on the floating-point register stack.',
  'fld1 fldz fldpi fldl2t fldl2e fldlg2 fldln2':
    'Pushes the constant that the name gives: 1, 0, π or a logarithm.',
  fst: 'Stores ST(0).',
  fstp: 'Stores ST(0), and pops it.',
  fist: 'Stores ST(0), rounded to an integer.',
  fistp: 'Stores ST(0), rounded to an integer, and pops it.',
  fisttp: 'Stores ST(0) without its fraction, and pops it.',
  fbstp: 'Stores ST(0) as 18 packed decimal digits, and pops it.',
  fxch: 'Swaps ST(0) with another floating-point register.',
  fchs: 'Changes the sign of ST(0).',
  fabs: 'Makes ST(0) positive.',
  fsqrt: 'Replaces ST(0) with its square root.',
  frndint: 'Rounds ST(0) to an integer.',
  fscale: 'Multiplies ST(0) by 2 to the power of the whole part of ST(1).',
  fxtract: 'Splits ST(0) into its exponent and, on top, its significand.',
  'fprem fprem1': 'Works ST(0) towards its remainder by ST(1). C2 = 1 if that needs another round.',
  fsin: 'Replaces ST(0), in radians, with its sine.',
  fcos: 'Replaces ST(0), in radians, with its cosine.',
  fsincos: 'Replaces ST(0), in radians, with its sine, and pushes its cosine.',
  fptan: 'Replaces ST(0), in radians, with its tangent, and pushes 1.',
  fpatan: 'Replaces ST(1) with the arctangent of ST(1) / ST(0), and pops.',
  f2xm1: 'Replaces ST(0), between -1 and 1, with 2 to that power, minus 1.',
  fyl2x: 'Multiplies ST(1) by the base-2 logarithm of ST(0), and pops.',
  fyl2xp1: 'Multiplies ST(1) by the base-2 logarithm of ST(0) + 1, and pops.',
  ftst: 'Compares ST(0) with zero. The result goes to C0, C2 and C3 of the status word.',
  fxam: 'Tells in C0 to C3 of the status word what kind of value ST(0) holds.',
};

const FORMS = 'In the name, `i` means an integer in memory, and a last `p` pops the register stack.';
const REVERSED = 'An `r` swaps the two sides.';

export const X87_FAMILIES: Family[] = [
  [/^fi?addp?$/, `Adds floating-point numbers. ${FORMS}`],
  [/^fi?mulp?$/, `Multiplies floating-point numbers. ${FORMS}`],
  [/^fi?subr?p?$/, `Subtracts floating-point numbers. ${FORMS} ${REVERSED}`],
  [/^fi?divr?p?$/, `Divides floating-point numbers. ${FORMS} ${REVERSED}`],
  [
    /^fu?comip?$/,
    'Compares ST(0) with a register, and sets ZF, PF and CF. A last `p` pops the register stack.',
  ],
  [
    /^f[iu]?comp{0,2}$/,
    'Compares ST(0) with a number, and sets C0, C2 and C3 of the status word. Each last `p` pops the register stack.',
  ],
  [/^fcmov/, 'Copies a floating-point register to ST(0) if the flags meet the condition.'],
];
