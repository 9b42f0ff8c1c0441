import { SECTOR_SIZE } from '../../../emulator';
import { hex } from '../../common/format';
import type { ProgramParts } from '../observe/program-parts';
import type { Site } from '../observe/sites';
import type { Step, WatchedRun } from '../observe/watched-run';
import type { Rule, Sighting } from './rule';

/** So many instructions of two zero bytes in a row are padding, not code. */
const BLANK_RUN = 4;
const BLANK_SECTOR_SAMPLE = 32;

const isBlank = ({ instruction: { bytes } }: Site): boolean => bytes.length === 2 && !bytes[0] && !bytes[1];

const fallsThrough = ({ site }: Step, next: number): boolean =>
  site.address + site.instruction.bytes.length === next;

/** Ends a run that comes to memory with no code in it, and blames the instruction that led there. */
export class StrayExecution implements Rule {
  private sighting?: Sighting;
  /** The last real instruction before the zeros that are now running. */
  private slide?: { from: Step; start: number; blanks: number };

  constructor(
    private readonly run: WatchedRun,
    private readonly parts: ProgramParts,
  ) {}

  step({ site, turn }: Step, previous?: Step): void {
    if (!previous) return;
    this.followSlide(site, previous);
    if (turn > 0) return;
    const isEmpty = !site.block && !this.run.written.has(site.physical);
    const part =
      isEmpty || (isBlank(site) && !site.image) ? this.parts.meantBy(previous.site, site.address) : undefined;
    const blankLba = this.blankSectorAt(site);
    if (!isEmpty && blankLba === undefined && !part?.byte) return;

    this.run.end({ kind: 'lost', message: `Runs into empty memory at ${hex(site.address)}` });
    const runsOn = fallsThrough(previous, site.address);
    if (this.slide && this.slide.blanks >= BLANK_RUN) {
      this.reportRunaway(this.slide.from, this.slide.start, site.address);
    } else if (part) {
      this.report(previous, `This ${runsOn ? 'runs on into' : 'goes to'} ${this.parts.describe(part)}`);
    } else if (runsOn) {
      this.reportRunaway(previous, site.address, site.address);
    } else if (blankLba !== undefined) {
      const message = `This goes to ${hex(site.address)}, which was read from LBA ${blankLba}; that sector is blank.`;
      const fix = 'To check what follows, put it on the disk with `stage2` or `disk`.';
      this.report(previous, message, this.parts.sectorCount <= 1 ? { severity: 'note', fix } : {});
    } else {
      const isWild = previous.site.instruction.flow === 'return' || this.parts.sectorCount <= 1;
      const message = `This goes to ${hex(site.address)}, where nothing has been loaded.`;
      this.report(previous, message, isWild ? { code: 'crash' } : {});
    }
  }

  conclude(): Sighting[] {
    return this.sighting ? [this.sighting] : [];
  }

  /** Stray bytes, such as the signature, do not end a slide; a jump does. */
  private followSlide(site: Site, previous: Step): void {
    const isLong = this.slide !== undefined && this.slide.blanks >= BLANK_RUN;
    if (!fallsThrough(previous, site.address) || !(isLong || isBlank(site))) this.slide = undefined;
    if (isBlank(site)) (this.slide ??= { from: previous, start: site.address, blanks: 0 }).blanks++;
  }

  private blankSectorAt({ block, image, physical }: Site): number | undefined {
    if (block?.diskOffset === undefined || image) return undefined;
    if (this.run.machine.memory.peekBytes(physical, BLANK_SECTOR_SAMPLE).some(Boolean)) return undefined;
    return Math.floor((block.diskOffset + physical - block.address) / SECTOR_SIZE);
  }

  private reportRunaway(from: Step, start: number, end: number): void {
    if (fallsThrough(from, start)) {
      const fix = {
        att: 'End the program with a loop, such as `1: hlt` and `jmp 1b`.',
        nasm: 'End the program with a loop, such as `.stop: hlt` and `jmp .stop`.',
      };
      this.report(from, `The code ends here, but the processor runs on, to ${hex(end)} and beyond.`, {
        code: 'crash',
        fix,
      });
    } else {
      this.report(from, `This goes to ${hex(start)}, which holds only zeros.`, { code: 'crash' });
    }
  }

  private report(at: Step, message: string, changes: Partial<Sighting> = {}): void {
    this.sighting ??= { code: 'not-loaded', severity: 'error', at, message, derails: true, ...changes };
  }
}
