const ROLES: Record<string, string> = {
  ax: 'The accumulator, for multiplying, dividing, ports and string instructions. AH chooses a BIOS service.',
  bx: 'The base register. With BP, SI and DI, it is all that a 16-bit address can be made from.',
  cx: 'The counter, for `loop`, `rep` and shifts.',
  dx: 'The data register: port numbers, and the top half of a product. A boot sector starts with its drive in DL.',
  si: 'The source index. String instructions read at DS:SI.',
  di: 'The destination index. String instructions write at ES:DI.',
  bp: 'The frame pointer. An address made from it lies in SS, not DS.',
  sp: 'The stack pointer. The last item pushed is at SS:SP, and the stack grows down.',
  cs: 'The code segment. A BIOS may enter a boot sector at 0000:7c00 or at 07c0:0000.',
  ds: 'The data segment, used by most memory operands. In real mode the address is 16 × segment + offset.',
  es: 'The extra segment, where string instructions write and int 13h finds its buffer.',
  fs: 'A spare segment register, from the 80386 on.',
  gs: 'A spare segment register, from the 80386 on.',
  ss: 'The stack segment. Loading it holds interrupts back for one instruction, so load SP next.',
  cr0: 'Control register 0. Bit 0 turns protected mode on, and bit 31 paging.',
  cr2: 'The linear address of the last page fault.',
  cr3: 'The physical address of the page directory.',
  cr4: 'Switches for later features, such as 4 MiB pages (bit 4) and the page tables of long mode (bit 5).',
  cr8: 'In 64-bit mode, the priority at and below which interrupts are held back.',
  rip: 'The address of the next instruction. In 64-bit code, a memory operand can count from it.',
  eip: 'The low 32 bits of RIP.',
};

const FAMILIES: [names: RegExp, role: string][] = [
  [/^r\d+$/, 'A general register of 64 bits, which only 64-bit code has.'],
  [/^cr/, 'A control register that is reserved. Using it raises #UD.'],
  [/^d[rb][0-3]$/, 'The linear address of a hardware breakpoint.'],
  [/^d[rb]/, 'A debug register. DR6 says which hardware breakpoint was hit, and DR7 turns them on.'],
  [/^tr/, 'A test register of the 80386 and 80486.'],
  [/^st/, "A place on the floating-point unit's stack of eight 80-bit registers. Number 0 is the top."],
  [/^mm/, 'A 64-bit MMX register. It shares its bits with a floating-point register.'],
  [/^xmm/, 'A 128-bit SSE register. Bit 9 of CR4 must be set before it is used.'],
];

const LOW_PARTS: Record<string, string> = { b: 'byte', w: '16 bits', d: '32 bits' };

/** Takes a name in lower case, without `%`; gives Markdown. */
export function describeRegister(name: string): string | undefined {
  if (Object.hasOwn(ROLES, name)) return ROLES[name];
  const half = /^([a-d])([hl])$/.exec(name);
  if (half) {
    const whole = `${half[1]}x`;
    return `The ${half[2] === 'h' ? 'high' : 'low'} byte of ${whole.toUpperCase()}. ${ROLES[whole]}`;
  }
  const [, width, low] = /^([er])([a-d]x|[sd]i|[sb]p)$/.exec(name) ?? [];
  if (width === 'e') return `32 bits, of which ${low.toUpperCase()} is the low half. ${ROLES[low]}`;
  if (width === 'r')
    return `64 bits, of which E${low.toUpperCase()} is the low half. Writing that half clears the rest.`;
  const [, whole, part = 'b'] = /^(r\d+)([bwd])$/.exec(name) ?? /^([sd]i|[sb]p)l$/.exec(name) ?? [];
  if (whole) return `The low ${LOW_PARTS[part]} of ${whole.toUpperCase()}. Only 64-bit code has it.`;
  return FAMILIES.find(([names]) => names.test(name))?.[1];
}
