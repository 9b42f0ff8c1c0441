import { hex } from '../../wording';
import { raise, Vector } from '../faults';
import { Reg } from '../registers';
import { Segment } from '../segment';
import type { CpuState } from '../state';
import { commit, type Descriptor, WIDE } from './descriptors';
import { stackDescriptor } from './segment-loads';

/** The stack that the TSS gives for a more privileged level. Nothing changes until `enter`. */
export class InnerStack {
  private readonly descriptor: Descriptor;
  private readonly segment: Segment;
  private readonly esp: number;

  constructor(
    private readonly s: CpuState,
    cpl: number,
  ) {
    const { tr, mmu } = s;
    const size = tr.access & WIDE ? 4 : 2;
    const at = size + 2 * size * cpl;
    if (at + size + 1 > tr.limit) {
      raise(
        Vector.InvalidTss,
        `the TSS's limit ${hex(tr.limit)} cuts off ring ${cpl}'s stack`,
        tr.selector & 0xfffc,
      );
    }
    this.esp = mmu.readSystem(tr.base + at, size);
    const selector = mmu.readSystem(tr.base + at + size, 2);
    if ((selector & 0xfffc) === 0) {
      const missing = tr.selector === 0 ? 'no TSS is loaded' : `the TSS's SS${cpl} is null`;
      raise(Vector.InvalidTss, `entering ring ${cpl} needs a stack, and ${missing}`, 0);
    }
    this.descriptor = stackDescriptor(s, selector, cpl, Vector.InvalidTss);
    this.segment = new Segment(`ring ${cpl}'s stack segment`);
    this.descriptor.copyTo(this.segment, selector, this.descriptor.access);
  }

  /** Switches to this stack, with the values pushed on it. */
  enter(size: number, values: readonly number[], returnEip: number): void {
    const { s, segment, esp } = this;
    const { pointerMask } = segment;
    const offsets = values.map((_, index) => (esp - (index + 1) * size) & pointerMask);
    for (const offset of offsets) {
      const reason = segment.objection(offset, size, true);
      if (reason) raise(Vector.StackFault, reason, segment.selector & 0xfffc);
    }
    for (const offset of offsets) s.mmu.prepareSystemWrite(segment.base + offset, size);
    offsets.forEach((offset, index) => s.mmu.writeSystem(segment.base + offset, size, values[index]));
    if (s.cpl === 3) s.calls.leaveUser(s.regs[Reg.Esp] & s.ss.pointerMask, returnEip);
    commit(s, s.ss, this.descriptor);
    s.regs[Reg.Esp] = (esp & ~pointerMask) | offsets[offsets.length - 1];
  }
}
