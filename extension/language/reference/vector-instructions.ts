import type { Family } from './mnemonics';

const ITEMS: Record<string, string> = { b: 'bytes', w: 'words', d: '32-bit items', q: '64-bit items' };

const FORMATS: Record<string, string> = {
  ps: 'four 32-bit floating-point numbers',
  pd: 'two 64-bit floating-point numbers',
  ss: 'the lowest 32-bit floating-point number',
  sd: 'the lowest 64-bit floating-point number',
};

const OTHERS: Family[] = [
  [/^emms$/, 'Ends the use of MMX, so that floating-point code can have the registers.'],
  [/^movd$/, 'Copies 32 bits to or from an MMX or XMM register.'],
  [/^(movq|movq2dq|movdq2q)$/, 'Copies 64 bits.'],
  [/^movdqa$/, 'Copies 128 bits. An address must be a multiple of 16.'],
  [/^movdqu$/, 'Copies 128 bits, at any address.'],
  [/^movnt/, 'Stores a register, and hints that it need not go through the caches.'],
  [/^mov(l|h|lh|hl)p[sd]$/, 'Copies 64 bits to or from the low (`l`) or high (`h`) half of an XMM register.'],
  [/^maskmov/, 'Stores at DS:DI, EDI or RDI those bytes of a register whose top bit is set in the mask.'],
  [/^p?movmsk/, 'Gathers the top bit of each item into a general register.'],
  [/^pextrw$/, 'Copies the numbered word of an MMX or XMM register to a general register.'],
  [/^pinsrw$/, 'Replaces the numbered word of an MMX or XMM register.'],
  [/^p?unpck/, 'Interleaves the items in the low (`l`) or high (`h`) halves of two operands.'],
  [
    /^pack/,
    'Narrows the items of both operands to half their width. One that does not fit becomes the nearest that does.',
  ],
  [/^p?shuf/, 'Rearranges items, in the order that the immediate gives.'],
  [/^(pand|andp[sd])$/, 'Keeps the bits that are set in both operands.'],
  [
    /^(pandn|andnp[sd])$/,
    'Keeps the bits that are set in the {first|second} operand and clear in the {second|first}.',
  ],
  [/^(por|orp[sd])$/, 'Keeps the bits that are set in either operand.'],
  [/^(pxor|xorp[sd])$/, 'Keeps the bits in which the operands differ. A register with itself becomes zero.'],
  [/^ps[lr]ldq$/, 'Shifts a whole XMM register left (`psll`) or right (`psrl`) by a number of bytes.'],
  [
    /^pmul/,
    'Multiplies integers in pairs, and keeps the low (`l`) or high (`h`) half of each product, or all of it (`dq`).',
  ],
  [/^pmaddwd$/, 'Multiplies signed words in pairs, and adds neighbouring products.'],
  [/^psadbw$/, 'Adds up the differences between bytes, eight pairs at a time.'],
  [/^ldmxcsr$/, "Loads SSE's control and status register."],
  [/^stmxcsr$/, "Stores SSE's control and status register."],
  [
    /^cvt/,
    'Converts from the format before the `2` to the one after it. `ss`, `sd`, `ps` and `pd` are floating-point, `si`, `pi` and `dq` integers. `cvtt` drops the fraction.',
  ],
];

/** `@` stands for the items that the name's last letter gives. */
const ON_INTEGERS: Family[] = [
  [/^padd$/, 'Adds @ in pairs, each wrapping round.'],
  [/^paddu?s$/, 'Adds @ in pairs. A sum that does not fit becomes the nearest that does.'],
  [/^psub$/, 'Subtracts @ in pairs, each wrapping round.'],
  [/^psubu?s$/, 'Subtracts @ in pairs. A result that does not fit becomes the nearest that does.'],
  [/^pcmpeq$/, 'Compares @ in pairs: all ones where they are equal, else zero.'],
  [
    /^pcmpgt$/,
    "Compares signed @ in pairs: all ones where the {second|first} operand's is greater, else zero.",
  ],
  [/^psll$/, 'Shifts @ left, each on its own.'],
  [/^psrl$/, 'Shifts @ right, each on its own, bringing in zeros.'],
  [/^psra$/, 'Shifts @ right, each on its own, keeping the sign.'],
  [/^pmin[su]$/, 'Keeps the lesser of each pair of @.'],
  [/^pmax[su]$/, 'Keeps the greater of each pair of @.'],
  [/^pavg$/, 'Averages @ in pairs, rounding up.'],
];

/** `@` stands for the numbers that the name's last two letters give. */
const ON_FLOATS: Family[] = [
  [/^movu?$/, 'Copies @.'],
  [/^mova$/, 'Copies @. An address must be a multiple of 16.'],
  [/^add$/, 'Adds, on @.'],
  [/^sub$/, 'Subtracts the {first|second} operand from the {second|first}, on @.'],
  [/^mul$/, 'Multiplies, on @.'],
  [/^div$/, 'Divides the {second|first} operand by the {first|second}, on @.'],
  [/^min$/, 'Keeps the lesser, on @.'],
  [/^max$/, 'Keeps the greater, on @.'],
  [/^sqrt$/, 'Takes the square root, on @.'],
  [/^rsqrt$/, 'Estimates 1 over the square root, on @.'],
  [/^rcp$/, 'Estimates 1 over the value, on @.'],
  [/^cmp/, 'Compares, on @: all ones where the relation holds, else zero.'],
  [/^u?comi$/, 'Compares, on @, and sets ZF, PF and CF.'],
];

function fromFamilies(families: Family[], stem: string, items: string | undefined): string | undefined {
  return items && families.find(([names]) => names.test(stem))?.[1].replace('@', items);
}

/** MMX, SSE and SSE2, whose names are built from an operation and a format. */
export function describeVectorInstruction(name: string): string | undefined {
  return (
    OTHERS.find(([names]) => names.test(name))?.[1] ??
    fromFamilies(ON_INTEGERS, name.slice(0, -1), ITEMS[name.slice(-1)]) ??
    fromFamilies(ON_FLOATS, name.slice(0, -2), FORMATS[name.slice(-2)])
  );
}
