import { SECTOR_SIZE } from '../../emulator';
import { plural } from '../common/format';
import { sectorsFor, SIGNATURE_OFFSET, signatureBytes } from '../disk/boot-sector';
import type { Payload } from '../disk/layouts';
import type { SparseDisk } from '../disk/sparse-disk';
import type { Image } from '../program/image';
import { checkRoomForTable, doesNotFit, endsBeforeSignature } from './program-fit';

/** The program and the stage that follows its first sector. */
export class ProgramPayload implements Payload {
  constructor(
    private readonly program: Image,
    private readonly stage2?: Image,
  ) {
    const excess = program.bytes.length - SECTOR_SIZE;
    if (stage2 && excess > 0)
      throw doesNotFit(program, SECTOR_SIZE, excess, `the one sector before ${stage2.name}`);
  }

  get name(): string {
    return this.program.name;
  }

  get sectors(): number {
    return sectorsFor(this.program.bytes.length) + sectorsFor(this.stage2?.bytes.length ?? 0);
  }

  checkRoomForTable(): void {
    checkRoomForTable(this.program);
  }

  checkFits(sectors: number, where: string): void {
    const last = this.stage2 ?? this.program;
    const limit = (sectors - (this.stage2 ? 1 : 0)) * SECTOR_SIZE;
    if (last.bytes.length > limit)
      throw doesNotFit(last, limit, last.bytes.length - limit, `the ${plural(sectors, 'sector')} ${where}`);
  }

  placeOn(disk: SparseDisk, lba: number): void {
    disk.write(lba * SECTOR_SIZE, new Uint8Array(SECTOR_SIZE));
    disk.place(this.program, lba);
    if (endsBeforeSignature(this.program)) disk.write(lba * SECTOR_SIZE + SIGNATURE_OFFSET, signatureBytes());
    if (this.stage2) disk.place(this.stage2, lba + 1);
  }
}
