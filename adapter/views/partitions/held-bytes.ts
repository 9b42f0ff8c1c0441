import type { SourceLocation } from '../../program/debug-info';
import type { Operand, RegisterOperand } from '../../x86/instruction-facts';

/** A byte that was read from a partition table. */
export interface TableByte {
  /** Into the table. */
  offset: number;
  /** As it was read. */
  value: number;
  /** What it has been ANDed with since. */
  mask?: number;
  /** The moment before the read, and the line that made it. */
  steps: number;
  location?: SourceLocation;
}

/** Numbers each byte of each register: AL is 0, AH is 1, CL is 4. */
const firstSlot = ({ index, shift }: RegisterOperand): number => 4 * index + shift / 8;

/** Which bytes of the registers hold which bytes of the table. */
export class HeldBytes {
  private readonly bySlot = new Map<number, TableByte>();

  /** From the register's lowest byte up to the first that did not come from the table. */
  in(register: RegisterOperand): TableByte[] {
    const bytes: TableByte[] = [];
    while (bytes.length < register.size) {
      const byte = this.bySlot.get(firstSlot(register) + bytes.length);
      if (!byte) break;
      bytes.push(byte);
    }
    return bytes;
  }

  /** A value that goes to memory is not followed. */
  put(operand: Operand, bytes: readonly TableByte[]): void {
    if (operand.kind !== 'register') return;
    bytes.forEach((byte, index) => this.bySlot.set(firstSlot(operand) + index, byte));
  }

  forget(register: RegisterOperand): void {
    for (let index = 0; index < register.size; index++) this.bySlot.delete(firstSlot(register) + index);
  }

  forgetAll(): void {
    this.bySlot.clear();
  }
}
