import type { Key, KeyMove, RegisterName } from '../../emulator';
import { toBytes } from '../common/bytes';
import { errorMessage, hex } from '../common/format';
import { Signal } from '../common/signal';
import { UserError } from '../common/user-error';
import { physicalRanges } from '../x86/linear-memory';
import { withPart } from '../x86/registers';
import type { Compiled } from './expressions/compiler';
import type { Input } from './time/inputs';
import type { ReversibleMachine } from './time/reversible-machine';

/** The user's changes to the machine. Each is logged, so that history replays it. */
export class StateEdits {
  readonly changed = new Signal();

  constructor(
    private readonly target: ReversibleMachine,
    private readonly isReplaying: () => boolean,
  ) {}

  assign({ register, address, width }: Compiled, value: number): void {
    if (!width) throw new UserError('Only a register, a flag or memory can be set: %ax, ZF, byte[0x900].');
    if (value >= 2 ** width || value < -(2 ** (width - 1)) || (width === 1 && value < 0)) {
      throw new UserError(
        `${value < 0 ? value : hex(value)} does not fit in ${width} bit${width > 1 ? 's' : ''}.`,
      );
    }
    if (address) this.writeLinear(address(), toBytes(value >>> 0, width / 8));
    if (register) this.setRegister(register.register, withPart(this.target.machine.cpu, register, value));
  }

  setRegister(name: RegisterName, value: number): void {
    this.apply([{ kind: 'register', name, value }]);
  }

  setPc(address: number): void {
    const { base, limit } = this.target.machine.cpu.segment('cs');
    if (address < base || address - base > limit) {
      throw new UserError(`${hex(address)} is outside the code segment, which starts at ${hex(base)}.`);
    }
    this.apply([{ kind: 'register', name: 'eip', value: address - base }]);
  }

  writeLinear(linear: number, bytes: Uint8Array): void {
    let done = 0;
    const inputs = physicalRanges(this.target.machine, linear, bytes.length).map(
      ({ address, length }): Input => ({
        kind: 'memory',
        address,
        bytes: bytes.slice(done, (done += length)),
      }),
    );
    if (done < bytes.length) throw new UserError(`There is no memory at ${hex(linear + done)}.`);
    this.apply(inputs);
  }

  writePhysical(address: number, bytes: Uint8Array): void {
    if (!(address >= 0 && address + bytes.length <= this.target.machine.memory.size)) {
      throw new UserError(`There is no memory at ${hex(address)}.`);
    }
    this.apply([{ kind: 'memory', address, bytes: bytes.slice() }]);
  }

  pressKey(key: Key): void {
    this.apply([{ kind: 'key', key }]);
  }

  moveKey(move: KeyMove): void {
    // Such a release changes nothing, and must not discard a future.
    if (!move.down && !this.target.machine.heldKeys.includes(move.scanCode)) return;
    this.apply([{ kind: 'key-move', move }]);
  }

  private apply(inputs: Input[]): void {
    if (this.isReplaying()) throw new UserError('The machine is going through its history. Pause it first.');
    try {
      for (const input of inputs) this.target.history.input(input);
    } catch (error) {
      throw new UserError(errorMessage(error), { cause: error });
    }
    this.target.scheduler.wake();
    this.changed.fire();
  }
}
