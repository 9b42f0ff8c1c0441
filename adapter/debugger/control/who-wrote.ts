import type { Machine, MemoryAccess, Unsubscribe } from '../../../emulator';
import { hex } from '../../common/format';
import type { PhysicalRange } from '../../x86/linear-memory';
import { partOf, readRegister, type RegisterView } from '../../x86/registers';
import { changeWithin, differ, formatWatched, type NumberFormat } from '../c/watched';
import type { History } from '../time/history';
import type { Input } from '../time/inputs';
import type { Replayer } from '../time/replayer';
import type { Stop } from './stop';

/** A byte, or a variable of a compiled program. */
export interface WrittenMemory {
  name: string;
  ranges: readonly PhysicalRange[];
  number?: NumberFormat;
  /** For a local variable, the moment of its function's call. Before that, the memory was something else. */
  since?: number;
}

interface Write {
  /** The moment before it. */
  steps: number;
  isChange: boolean;
  /** What was written, where that is a part of a larger variable. */
  part?: string;
  before: string;
  after: string;
}

/** Reports each write, or each change where writes cannot be seen, until unsubscribed. */
type Observer = (onWrite: (write: Write) => void) => Unsubscribe;

/** Finds the step that last changed memory or a register, and goes to just before it. */
export class WriterFinder {
  constructor(
    private readonly machine: Machine,
    private readonly history: History,
    private readonly replayer: Replayer,
  ) {}

  ofMemory({ name, ranges, number, since }: WrittenMemory): Promise<Stop> {
    const { machine } = this;
    const isByte = !number && ranges.length === 1 && ranges[0].length === 1;
    const show = (bytes: Uint8Array): string => (isByte ? hex(bytes[0], 2) : formatWatched(bytes, number));
    const observe: Observer = (onWrite) => {
      const watches = ranges.map((range) => {
        const onAccess = (access: MemoryAccess): void => {
          const { offset, before, after } = changeWithin(
            machine,
            ranges,
            range,
            access,
            number !== undefined,
          );
          const part = number || isByte ? undefined : `${name}, at its byte ${offset},`;
          const isChange = differ(before, after, number?.bits);
          // A bit field's neighbours are written along with it.
          if (!isChange && number?.bits) return;
          onWrite({ steps: machine.steps, isChange, part, before: show(before), after: show(after) });
        };
        return machine.memory.watch({ ...range, read: false, write: true, onAccess });
      });
      return () => watches.forEach((unwatch) => unwatch());
    };
    const isEdit = (input: Input): boolean =>
      input.kind === 'memory' &&
      ranges.some(
        ({ address, length }) =>
          input.address < address + length && address < input.address + input.bytes.length,
      );
    return this.find(name, observe, isEdit, since);
  }

  ofRegister(register: RegisterView): Promise<Stop> {
    const { machine } = this;
    const edits = new Map<number, number>();
    for (const { steps, input } of this.history.inputs) {
      if (input.kind === 'register' && input.name === register.register) edits.set(steps, input.value);
    }
    const show = (value: number): string => hex(value, Math.ceil(register.width / 4));
    const observe: Observer = (onWrite) => {
      let before = readRegister(machine.cpu, register);
      return machine.trace(() => {
        const after = readRegister(machine.cpu, register);
        if (after !== before)
          onWrite({ steps: machine.steps - 1, isChange: true, before: show(before), after: show(after) });
        // An edit follows this step, and the next must not be blamed for it.
        const edited = edits.get(machine.steps);
        before = edited === undefined ? after : partOf(edited, register);
      });
    };
    const isEdit = (input: Input): boolean => input.kind === 'register' && input.name === register.register;
    return this.find(register.name, observe, isEdit);
  }

  private async find(name: string, observe: Observer, isEdit: (input: Input) => boolean, since = 0) {
    const { machine, replayer } = this;
    const now = machine.steps;
    const edit = this.history.inputs.findLast(
      ({ steps, input }) => steps >= since && steps <= now && isEdit(input),
    )?.steps;
    const earliest = edit ?? (since > 0 ? since - 1 : undefined);
    let change: Write | undefined;
    let rewrite: Write | undefined;
    let stopObserving: Unsubscribe;
    let stretchStart = 0;
    await replayer.goToLast({
      begin() {
        stretchStart = machine.steps;
        stopObserving = observe((write) => {
          if (write.steps < (edit ?? since)) return;
          if (write.isChange) change = write;
          else if (write.steps > (rewrite?.steps ?? -1)) rewrite = write;
        });
      },
      end() {
        stopObserving();
        return change?.steps ?? (earliest !== undefined && earliest >= stretchStart ? earliest : undefined);
      },
    });
    const stop = (message: string): Stop => ({ reason: 'goto', message });
    if (change) {
      return stop(`${change.part ?? name} changes here, from ${change.before} to ${change.after}.`);
    }
    if (edit !== undefined) return stop(`You set ${name} yourself, here.`);
    if (!rewrite && since > 0)
      return stop(`Nothing has written ${name} since its function was called, here.`);
    if (!rewrite) return stop(`Nothing has changed ${name} since power-on.`);
    await replayer.seek(rewrite.steps);
    return stop(
      `${rewrite.part ?? name} is written here, with the ${rewrite.after} that it ${since > 0 ? 'already' : 'has always'} held.`,
    );
  }
}
