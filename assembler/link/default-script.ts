import { PAGE_SIZE, type Placement } from './place';
import { addressOf } from './script-values';

/** Where `.data` goes: straight on (`ld -N`), at the same offset in the next page, or at that page's start. */
export type Paging = 'none' | 'same-offset' | 'page-start';

const DATA_START = { none: '.', 'same-offset': 'ALIGN(4K) + (. & (4K - 1))', 'page-start': 'ALIGN(4K)' };

/** The layout that ld gives one object file when it has no script. */
export const defaultScript = (origin: number, paging: Paging): string => `SECTIONS {
  . = ${origin};
  .text : {
    *(.text.unlikely .text.*_unlikely .text.unlikely.*) *(.text.exit .text.exit.*)
    *(.text.startup .text.startup.*) *(.text.hot .text.hot.*) *(.text .text.*)
  }
  .fini : { *(.fini) }
  PROVIDE(__etext = .); PROVIDE(_etext = .); PROVIDE(etext = .);
  ${paging === 'none' ? '' : '. = ALIGN(4K);'}
  .rodata : { *(.rodata .rodata.*) }
  .rodata1 : { *(.rodata1) }
  . = ${DATA_START[paging]};
  "data segment" = .;
  .data : { *(.data .data.*) }
  .data1 : { *(.data1) }
  _edata = .; PROVIDE(edata = .);
  . = .;
  __bss_start = .;
  .bss : { *(.bss .bss.*) *(COMMON) . = ALIGN(. != 0 ? 4 : 1); }
  . = ALIGN(4);
  _end = .; PROVIDE(end = .);
  /DISCARD/ : { *(.note.GNU-stack) }
}`;

/** ld moves the data to the start of a page when it then takes one page fewer. */
export function pageStartSavesPage({ symbols }: Placement): boolean {
  const [start, end] = ['data segment', '_end'].map((name) => addressOf(symbols.get(name)!));
  const [head, tail] = [-start & (PAGE_SIZE - 1n), end % PAGE_SIZE];
  return head > 0n && tail > 0n && start / PAGE_SIZE !== end / PAGE_SIZE && head + tail <= PAGE_SIZE;
}
