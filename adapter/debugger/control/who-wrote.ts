import type { Machine, MemoryAccess, Unsubscribe } from '../../../emulator';
import { hex } from '../../common/format';
import { partOf, readRegister, type RegisterView } from '../../x86/registers';
import type { History } from '../time/history';
import type { Input } from '../time/inputs';
import type { Replayer } from '../time/replayer';
import type { Stop } from './stop';

interface Write {
  /** The moment before it. */
  steps: number;
  before: number;
  after: number;
}

/** Reports each write, or each change where writes cannot be seen, until unsubscribed. */
type Observer = (onWrite: (write: Write) => void) => Unsubscribe;

/** Finds the step that last changed a byte or a register, and goes to just before it. */
export class WriterFinder {
  constructor(
    private readonly machine: Machine,
    private readonly history: History,
    private readonly replayer: Replayer,
  ) {}

  /** `address` is physical. */
  ofByte(address: number, name: string): Promise<Stop> {
    const { machine } = this;
    const observe: Observer = (onWrite) => {
      const onAccess = ({ address: start, before, after }: MemoryAccess): void =>
        onWrite({ steps: machine.steps, before: before[address - start], after: after[address - start] });
      return machine.memory.watch({ address, length: 1, read: false, write: true, onAccess });
    };
    const isEdit = (input: Input): boolean =>
      input.kind === 'memory' && address >= input.address && address < input.address + input.bytes.length;
    return this.find(name, 2, observe, isEdit);
  }

  ofRegister(register: RegisterView): Promise<Stop> {
    const { machine } = this;
    const edits = new Map<number, number>();
    for (const { steps, input } of this.history.inputs) {
      if (input.kind === 'register' && input.name === register.register) edits.set(steps, input.value);
    }
    const observe: Observer = (onWrite) => {
      let before = readRegister(machine.cpu, register);
      return machine.trace(() => {
        const after = readRegister(machine.cpu, register);
        if (after !== before) onWrite({ steps: machine.steps - 1, before, after });
        // An edit follows this step, and the next must not be blamed for it.
        const edited = edits.get(machine.steps);
        before = edited === undefined ? after : partOf(edited, register);
      });
    };
    const isEdit = (input: Input): boolean => input.kind === 'register' && input.name === register.register;
    return this.find(register.name, Math.ceil(register.width / 4), observe, isEdit);
  }

  private async find(name: string, digits: number, observe: Observer, isEdit: (input: Input) => boolean) {
    const { machine, replayer } = this;
    const now = machine.steps;
    const edit = this.history.inputs.findLast(({ steps, input }) => steps <= now && isEdit(input))?.steps;
    let change: Write | undefined;
    let rewrite: Write | undefined;
    let stopObserving: Unsubscribe;
    let stretchStart = 0;
    await replayer.goToLast({
      begin() {
        stretchStart = machine.steps;
        stopObserving = observe((write) => {
          if (edit !== undefined && write.steps < edit) return;
          if (write.before !== write.after) change = write;
          else if (write.steps > (rewrite?.steps ?? -1)) rewrite = write;
        });
      },
      end() {
        stopObserving();
        return change?.steps ?? (edit !== undefined && edit >= stretchStart ? edit : undefined);
      },
    });
    const stop = (message: string): Stop => ({ reason: 'goto', message });
    if (change) {
      return stop(
        `${name} changes here, from ${hex(change.before, digits)} to ${hex(change.after, digits)}.`,
      );
    }
    if (edit !== undefined) return stop(`You set ${name} yourself, here.`);
    if (!rewrite) return stop(`Nothing has changed ${name} since power-on.`);
    await replayer.seek(rewrite.steps);
    return stop(`${name} is written here, with the ${hex(rewrite.after, digits)} that it has always held.`);
  }
}
