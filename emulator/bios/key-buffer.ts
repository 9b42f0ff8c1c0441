// The ring of typed keys in the BIOS data area.
import { Bda } from './data-area';
import type { Pc } from './service';

function nextSlot({ memory }: Pc, offset: number): number {
  return offset + 2 >= memory.read16(Bda.keyBufferEnd) ? memory.read16(Bda.keyBufferStart) : offset + 2;
}

/** False if the buffer is full. */
export function storeKey(pc: Pc, word: number): boolean {
  const { memory } = pc;
  const tail = memory.read16(Bda.keyTail);
  const next = nextSlot(pc, tail);
  if (next === memory.read16(Bda.keyHead)) return false;
  memory.write16(Bda.start + tail, word);
  memory.write16(Bda.keyTail, next);
  return true;
}

export function firstKey({ memory }: Pc): number | undefined {
  const head = memory.read16(Bda.keyHead);
  return head === memory.read16(Bda.keyTail) ? undefined : memory.read16(Bda.start + head);
}

export function dropFirstKey(pc: Pc): void {
  pc.memory.write16(Bda.keyHead, nextSlot(pc, pc.memory.read16(Bda.keyHead)));
}
