import type { MemoryAccess } from '../../../emulator';
import { hex } from '../../common/format';
import { sizeMask, WHOLE_REGISTERS } from '../../x86/instruction-facts';
import { mayBeInterruptedByProgram } from '../observe/interrupts';
import type { Site } from '../observe/sites';
import type { BiosCall, Step, WatchedRun } from '../observe/watched-run';
import type { Comparison, Rule, Sighting } from './rule';

const TICK_COUNT = 0x46c;
/** The serial port, the keyboard and the clock: what they answer can end a loop. */
const INPUT_VECTORS = [0x14, 0x16, 0x1a];

const mix = (hash: number, value: number): number => {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
};

interface Poll {
  at: Step;
  port: number;
  value: number;
}

/**
 * A loop is endless when the registers and memory come round to what they were, and all that came from
 * outside in between was a port that nothing answers. So a time-out of any length is never reported.
 */
export class EndlessPoll implements Rule {
  /** The first read of each instruction, since anything last answered. */
  private readonly polls = new Map<Site, Poll>();
  private memoryHash = 0;
  /** Brent's cycle search: a state, and how long it is kept. */
  private mark?: { state: number; steps: number };
  private patience = 1;
  private waited = 0;
  private isJudged = false;
  private readonly clockReaders = new Set<Site>();
  /** The instructions of the loop, once one is found. */
  private lap: Site[] = [];
  private endless?: Poll;

  constructor(private readonly run: WatchedRun) {
    run.machine.on('port', ({ port, size, write, value }) => {
      if (write || run.isInBios || !run.last) return;
      if (value === sizeMask(size) >>> 0) this.poll({ at: run.last, port, value });
      else this.startOver();
    });
  }

  step({ site, addresses }: Step): void {
    for (const address of addresses) if (address >> 2 === TICK_COUNT >> 2) this.clockReaders.add(site);
  }

  write({ address, before, after }: MemoryAccess): void {
    // The timer's handler and its frames change memory too, but not what the loop looks at.
    if (this.polls.size === 0 || this.run.isInBios) return;
    if (!this.run.last?.site.instruction.memory.some(({ writes }) => writes)) return;
    after.forEach((byte, index) => {
      const seed = mix(0, address + index);
      this.memoryHash ^= mix(seed, before[index]) ^ mix(seed, byte);
    });
  }

  biosCall({ vector }: BiosCall): void {
    if (INPUT_VECTORS.includes(vector)) this.startOver();
  }

  afterCoast(): void {
    this.startOver();
  }

  conclude({ baseline }: Comparison): Sighting[] {
    if (!this.endless) return [];
    // With the device there it is the same loop, waiting for the user: a main loop, not a hang.
    const isMainLoop =
      ['limit', 'key-wait', 'busy'].includes(baseline.outcome.kind) &&
      this.lap.some((site) => site.address === baseline.run.last?.site.address);
    if (isMainLoop) return [];
    const { at, port, value } = this.endless;
    const message = `Nothing answers at port ${hex(port)}, so it reads ${hex(value)} every time, and this loop has no other way out.`;
    return [{ code: 'endless-poll', severity: 'warning', at, message, derails: true }];
  }

  private poll(poll: Poll): void {
    const { cpu } = this.run.machine;
    if (this.endless) return;
    if (!this.polls.has(poll.at.site)) this.polls.set(poll.at.site, poll);
    let state = mix(this.memoryHash, poll.at.site.address);
    for (const name of WHOLE_REGISTERS) state = mix(state, cpu.get(name));
    if (state === this.mark?.state && !this.isJudged) return this.judgeLap(this.mark.steps);
    if (++this.waited < this.patience) return;
    this.mark = { state, steps: poll.at.steps };
    [this.patience, this.waited, this.isJudged] = [this.patience * 2, 0, false];
  }

  private judgeLap(since: number): void {
    this.isJudged = true;
    const lap = this.run.sites.all.filter(({ lastSteps }) => lastSteps > since);
    const decides = lap.some((site) => site.instruction.flow === 'branch');
    if (
      !decides ||
      lap.some((site) => this.clockReaders.has(site)) ||
      mayBeInterruptedByProgram(this.run.machine)
    )
      return;
    this.lap = lap;
    this.endless = [...this.polls.values()].find(({ at }) => lap.includes(at.site));
    if (this.endless)
      this.run.end({ kind: 'endless', message: `Polls port ${hex(this.endless.port)} forever` });
  }

  private startOver(): void {
    if (this.endless || this.polls.size === 0) return;
    this.polls.clear();
    [this.mark, this.patience, this.waited] = [undefined, 1, 0];
  }
}
