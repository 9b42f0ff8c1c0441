/** How instructions are written: as for GNU as by default, under its `.intel_syntax`, or as for NASM. */
export type Notation = 'att' | 'intel' | 'nasm';
