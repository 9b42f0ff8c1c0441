import { Register } from './ata-registers';

export const Status = { error: 0x01, dataRequest: 0x08, seekComplete: 0x10, ready: 0x50 } as const;
export const Failure = { aborted: 0x04, notFound: 0x10, uncorrectable: 0x40 } as const;
export const Command = { diagnose: 0x90, identify: 0xec } as const;
/** In the error register, after a reset. */
export const DIAGNOSIS_PASSED = 1;

/** What every device on an ATA channel shows to the processor. */
export interface TaskFile {
  /** Each holds its last two bytes, the earlier in the high half, for 48-bit addresses. */
  registers: number[];
  status: number;
  error: number;
}

/** The registers after a reset. The two bytes of the signature tell the kinds of device apart. */
export const taskFileAfterReset = (status: number, signature: number): TaskFile => ({
  registers: [0, 0, 1, 1, signature & 0xff, signature >> 8, 0xa0],
  status,
  error: DIAGNOSIS_PASSED,
});

/** Raises or drops the channel's interrupt. */
export type Interrupter = (interrupting: boolean) => void;

export interface AtaDevice {
  state: TaskFile;
  /** A software reset keeps the settings that commands have made. */
  reset(kind: 'hardware' | 'software'): void;
  runCommand(command: number): void;
  readWord(): number;
  writeWord(word: number): void;
}

const nothingThere = (): TaskFile => ({ ...taskFileAfterReset(0, 0xffff), error: 0 });

/** The place beside a channel's only device. As in QEMU, it keeps what is written, but has no status. */
export class AbsentDevice implements AtaDevice {
  state = nothingThere();

  reset(): void {
    this.state = nothingThere();
  }

  runCommand(): void {}

  readWord(): number {
    return 0xffff;
  }

  writeWord(): void {}
}

export const selectedUnit = ({ registers }: TaskFile): number => (registers[Register.device] >> 4) & 1;
