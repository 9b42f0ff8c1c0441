import { hex } from '../../common/format';
import { pointersOf } from '../observe/bios-arguments';
import type { Site } from '../observe/sites';
import type { BiosCall, Step, WatchedRun } from '../observe/watched-run';
import { surelyEndsOtherwise } from '../outcome';
import type { Comparison, Rule, Sighting } from './rule';

const A20 = 0x100000;
const PAGING = 0x80000000;
/** A probe uses both names of a byte within this many accesses of each other. */
const PROBE_SPAN = 24;

interface Wrap {
  at: Step;
  address: number;
  verb: string;
  /** Accesses made before it. */
  position: number;
  meetsAlias: boolean;
}

/** Finds accesses that wrap round at 1 MiB, and tells probes for the wrap from the rest. */
export class A20Assumed implements Rule {
  private readonly wraps = new Map<Site, Wrap>();
  private readonly recent = new Array<number>(PROBE_SPAN).fill(-A20);
  private watched: Wrap[] = [];
  private position = 0;

  constructor(private readonly run: WatchedRun) {}

  step(step: Step, previous?: Step): void {
    if (this.run.machine.a20) return;
    const { address, instruction } = step.site;
    if (previous && address & A20 && !(previous.site.address & A20))
      this.access(previous, address, 'goes to');
    step.addresses.forEach((each, slot) =>
      this.access(step, each, instruction.memory[slot].writes ? 'writes' : 'reads'),
    );
  }

  biosCall(call: BiosCall): void {
    if (this.run.machine.a20 || call.failed) return;
    for (const address of pointersOf(call)) this.access(call.caller, address, 'hands the BIOS');
  }

  conclude({ baseline, all }: Comparison): Sighting[] {
    const turnsItOn = baseline.run.machine.a20;
    const open = all.find(({ run }) => run.profile.a20);
    const copes = turnsItOn || (open !== undefined && !surelyEndsOtherwise(baseline.outcome, open.outcome));
    const wraps = [...this.wraps.values()];
    // Who reads the high byte before writing it is saving or comparing it, and means to find out.
    const isProbe = ({ address, meetsAlias }: Wrap): boolean =>
      meetsAlias && (copes || wraps.find((each) => isNear(each.address, address))?.verb === 'reads');
    const wrap = wraps.find((each) => !isProbe(each));
    if (!wrap) return [];
    const message = `A20 is off, so this ${wrap.verb} ${hex(wrap.address - A20)} in place of ${hex(wrap.address)}.`;
    return [{ code: 'a20-assumed', severity: 'warning', at: wrap.at, message, derails: true }];
  }

  private access(at: Step, address: number, verb: string): void {
    const { cpu, memory } = this.run.machine;
    const position = this.position++;
    if (this.watched.length > 0) {
      for (const wrap of this.watched) wrap.meetsAlias ||= isNear(wrap.address - A20, address);
      this.watched = this.watched.filter((wrap) => position - wrap.position < PROBE_SPAN);
    }
    if (address & A20 && address < memory.size && !this.wraps.has(at.site) && !(cpu.get('cr0') & PAGING)) {
      const meetsAlias = this.recent.some((each) => isNear(each, address - A20));
      const wrap = { at, address, verb, position, meetsAlias };
      this.wraps.set(at.site, wrap);
      this.watched.push(wrap);
    }
    this.recent[position % PROBE_SPAN] = address;
  }
}

const isNear = (a: number, b: number): boolean => Math.abs(a - b) < 4;
