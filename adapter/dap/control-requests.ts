import { hex } from '../common/format';
import { UserError } from '../common/user-error';
import type { DebugRun, Granularity, Stop } from '../debugger';
import { placesOfLine } from '../debugger/breakpoints/places';
import type { Arguments } from './arguments';
import { type Client, type Handlers, NEW_LINE_MESSAGE, THREAD_ID } from './client';

/** Shown beside the call stack, for the stops that the protocol has no word for. */
const DESCRIPTIONS: Partial<Record<Stop['reason'], string>> = {
  event: 'Paused on event',
  fault: 'Fault',
  halt: 'Halted',
  loop: 'Jumps to itself',
  reboot: 'Rebooting',
  'no-boot': 'Nothing to boot',
  'power-on': 'Power-on',
};

const granularityOf = (args: Arguments): Granularity =>
  args.raw.granularity === 'instruction' ? 'instruction' : 'line';

/** The requests that move the machine, and the events that tell of moves. */
export class ControlRequests {
  /** The client knows of a move that it asked for, and must be told of any other. */
  private isMoveKnown = false;

  readonly handlers: Handlers = {
    continue: () => {
      this.move((run) => run.continue());
      return { allThreadsContinued: true };
    },
    next: (args) => this.move((run) => run.stepOver(granularityOf(args))),
    stepIn: (args) => this.move((run) => run.stepIn(granularityOf(args))),
    stepOut: () => this.move((run) => run.stepOut()),
    stepBack: (args) => this.move((run) => run.stepBack(granularityOf(args))),
    reverseContinue: () => this.move((run) => run.reverseContinue()),
    pause: () => this.client.run.pause(),
    goto: (args) => this.move((run) => run.jumpTo(args.integer('targetId'))),
    gotoTargets: (args) => ({ targets: this.gotoTargets(args) }),
  };

  constructor(private readonly client: Client) {}

  follow(run: DebugRun): void {
    const { client } = this;
    run.on('continued', () => {
      if (!this.isMoveKnown)
        client.sendEvent('continued', { threadId: THREAD_ID, allThreadsContinued: true });
      this.isMoveKnown = false;
    });
    run.on('stopped', () => {
      if (run === client.currentRun && run.lastStop) this.sendStop(run.lastStop);
    });
  }

  move(begin: (run: DebugRun) => Promise<Stop>): void {
    void begin(this.client.run);
    this.isMoveKnown = true;
  }

  private sendStop({ reason, message, breakpointIds }: Stop): void {
    const ids = breakpointIds?.filter((id) => id > 0);
    this.client.sendEvent('stopped', {
      reason: reason === 'fault' ? 'exception' : reason,
      description: DESCRIPTIONS[reason],
      text: message,
      threadId: THREAD_ID,
      allThreadsStopped: true,
      hitBreakpointIds: ids?.length ? ids : undefined,
    });
  }

  /** A target's id is its address: in the copy that is running, or else in each that there is. */
  private gotoTargets(args: Arguments) {
    const { machine, sourceMap } = this.client.run;
    const wanted = this.client.placeFrom(args);
    if (!wanted) throw new UserError(NEW_LINE_MESSAGE);
    const { places, ...found } = placesOfLine(sourceMap.listings, wanted.file, wanted.line);
    const { line } = this.client.sources.toClient({ ...wanted, line: found.line });
    const running = sourceMap.locate(machine.cpu.linearPc);
    return places
      .flatMap(({ listing, offset }) => {
        const copies = sourceMap.addressesOf(listing.image, offset);
        const near = copies.filter((address) => address - offset === running?.base);
        return near.length > 0 ? near : copies;
      })
      .map((address) => ({
        id: address,
        label: `${sourceMap.symbolAt(address) ?? `line ${line}`} at ${hex(address)}`,
        line: this.client.line(line),
        instructionPointerReference: hex(address),
      }));
  }
}
