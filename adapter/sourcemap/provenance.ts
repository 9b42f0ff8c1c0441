import { type Machine, SECTOR_SIZE, type StringTransfer, type Unsubscribe } from '../../emulator';
import type { Restorable } from '../common/restorable';
import { Signal } from '../common/signal';
import type { Image } from '../program/image';
import { outsideBios } from '../x86/linear-memory';
import {
  type Block,
  clip,
  containing,
  endOf,
  fillGaps,
  overlapping,
  overwrite,
  type Transfer,
} from './blocks';
import { LoopCopyFinder } from './loop-copies';
import {
  blankTransfer,
  continuesCopy,
  continuesLoad,
  holdsProgram,
  isRepeatedCopy,
  labelOf,
  loadedPieces,
  mostTelling,
  NO_BYTES,
} from './transfers';

const MOST_TRANSFERS = 1000;
const MOST_BLOCKS = 1024;
const MOST_KEPT_BYTES = 8 * 1024 * 1024;
/** Memory is searched for copies by plain loops at each of the first few loads, to keep them in order. */
const SEARCHED_TRANSFERS = 24;

interface State {
  blocks: readonly Block[];
  transfers: readonly Transfer[];
  keptBytes: number;
  lastLoad?: Transfer;
  /** A `rep movs` with rounds to go, and the buffer that collects its bytes. */
  open?: { transfer: Transfer; buffer: Uint8Array };
}

/** Knows where memory's bytes came from. Plain stores go unseen, so users check the bytes too. */
export class Provenance implements Restorable<State> {
  private state: State = { blocks: [], transfers: [], keptBytes: 0 };
  private derived?: { from: State; blocks: readonly Block[] };
  private readonly begun = new Signal<Transfer>();
  private readonly transferred = new Signal<Transfer>();
  private readonly finder: LoopCopyFinder;

  constructor(
    private readonly machine: Machine,
    private readonly images: readonly Image[],
  ) {
    this.finder = new LoopCopyFinder(machine.memory);
    machine.on(
      'disk-transfer',
      ({ write, lba, sectors, address, otherDisk, volume = otherDisk ? -1 : 0 }) => {
        if (write || sectors === 0) return;
        const onVolume =
          volume < 0 ? undefined : { volume: machine.volumes[volume], offset: lba * SECTOR_SIZE };
        this.recordLoad(address, sectors * SECTOR_SIZE, { lba, onVolume, itemSize: SECTOR_SIZE });
      },
    );
    machine.on('file-load', ({ volume, offset, length, address }) => {
      this.recordLoad(address, length, {
        onVolume: { volume: machine.volumes[volume], offset },
        itemSize: 1,
      });
    });
    machine.on('string-transfer', ({ transfer }) => {
      if (transfer.kind === 'copy') this.recordCopy(transfer);
      else this.recordFill(transfer);
    });
  }

  /** What memory holds now, by address. Searches memory, so it is for views and not for hot paths. */
  get blocks(): readonly Block[] {
    const intact = this.recorded.filter((block) => this.isMostlyIntact(block));
    return this.findLoopCopies().reduce((all, copy) => this.withCopy(all, copy), intact as readonly Block[]);
  }

  /** Every load and copy so far, in order, up to a limit. Searches memory as `blocks` does. */
  get transfers(): readonly Transfer[] {
    const { transfers, open } = this.state;
    return [...transfers, ...this.findLoopCopies(), ...(open ? [open.transfer] : [])];
  }

  /** The blocks as transfers left them. */
  get recorded(): readonly Block[] {
    const { state } = this;
    if (!state.open) return state.blocks;
    if (this.derived?.from !== state) {
      this.derived = { from: state, blocks: this.withCopy(state.blocks, state.open.transfer) };
    }
    return this.derived.blocks;
  }

  blockAt(address: number): Block | undefined {
    return containing(this.recorded, address);
  }

  /** Called as each listed load or copy starts, while the instruction that makes it is still known here. */
  onBegin(listener: (transfer: Transfer) => void): Unsubscribe {
    return this.begun.on(listener);
  }

  onTransfer(listener: (transfer: Transfer) => void): Unsubscribe {
    return this.transferred.on(listener);
  }

  save(): State {
    return this.state;
  }

  restore(state: State): void {
    this.state = state;
  }

  private get isListFull(): boolean {
    return this.state.transfers.length >= MOST_TRANSFERS;
  }

  private recordLoad(
    address: number,
    length: number,
    from: Pick<Transfer, 'lba' | 'onVolume' | 'itemSize'>,
  ): void {
    this.closeCopy();
    const { lastLoad, transfers } = this.state;
    if (lastLoad && transfers.length < SEARCHED_TRANSFERS) this.keepLoopCopies(address, length);
    const transfer = Object.assign(this.begin('load', address, length), from);
    if (lastLoad && continuesLoad(lastLoad, transfer)) transfer.series = lastLoad.series;
    // A kernel's parts are all loaded in one step, and each is a series of its own.
    else if (lastLoad?.steps === transfer.steps && from.lba === undefined)
      transfer.series = -1 - transfers.length;
    if (this.hasRoomFor(length)) transfer.bytes = this.machine.memory.peekBytes(address, length);
    const { onVolume } = from;
    const lba = onVolume?.volume.index ? undefined : from.lba;
    const diskOffset = lba === undefined ? undefined : lba * SECTOR_SIZE;
    const pieces = loadedPieces({ address, length, transfer, onVolume, lba, diskOffset }, this.images);
    transfer.label = labelOf(pieces);
    this.state = { ...this.state, lastLoad: transfer };
    this.keep(transfer, overwrite(this.state.blocks, transfer, pieces));
  }

  private keepLoopCopies(loadAddress: number, loadLength: number): void {
    for (const copy of this.findLoopCopies()) {
      // The load that has just happened is not yet a block, and may look like a copy.
      if (copy.address < loadAddress + loadLength && endOf(copy) > loadAddress) continue;
      this.keep(copy, this.withCopy(this.state.blocks, copy));
    }
  }

  private findLoopCopies(): Transfer[] {
    const { memory, steps } = this.machine;
    return this.finder.find(this.recorded).map(({ source, address, length }) => ({
      ...blankTransfer('copy', steps, address, length),
      source,
      recognised: true,
      bytes: memory.peekBytes(address, length),
      label: labelOf(overlapping(this.recorded, source, source + length)),
    }));
  }

  private recordFill({ destination, length }: StringTransfer): void {
    this.closeCopy();
    this.forget(destination, length);
  }

  private forget(address: number, length: number): void {
    const blocks = overwrite(this.state.blocks, { address, length }, []);
    if (blocks !== this.state.blocks) this.state = { ...this.state, blocks };
  }

  /** A `rep movs` arrives in as many parts as the run was sliced into; the result must not show it. */
  private recordCopy(part: StringTransfer): void {
    if (this.state.open && !continuesCopy(this.state.open.transfer, part)) this.closeCopy();
    const { source, destination, length, backwards, itemSize, remaining } = part;
    const total = length + remaining * itemSize;
    if (!this.state.open && this.isListFull) {
      // Past the list's end, only a copy that moves a program somewhere new is worth its cost.
      const ahead = backwards ? total - length : 0;
      const copy = { source: source - ahead, address: destination - ahead, length: total };
      if (!holdsProgram(this.state.blocks, copy.source, total)) return this.forget(destination, length);
      if (isRepeatedCopy(this.state.blocks, copy)) return;
    }
    const { transfer: sofar, buffer } = this.state.open ?? {
      transfer: { ...this.begin('copy', destination, 0), source, backwards, itemSize },
      buffer: this.hasRoomFor(total) ? new Uint8Array(total) : NO_BYTES,
    };
    const transfer = { ...sofar, length: sofar.length + length, remaining };
    if (backwards) Object.assign(transfer, { address: destination, source });
    if (buffer !== NO_BYTES) {
      const start = backwards ? buffer.length - transfer.length : 0;
      buffer.set(this.machine.memory.peekBytes(destination, length), backwards ? start : sofar.length);
      transfer.bytes = buffer.subarray(start, start + transfer.length);
    }
    const from = transfer.source ?? source;
    transfer.label = labelOf(overlapping(this.state.blocks, from, from + transfer.length));
    this.state = { ...this.state, open: { transfer, buffer } };
    if (remaining === 0) this.closeCopy();
  }

  private closeCopy(): void {
    const { open } = this.state;
    if (!open) return;
    const blocks = this.recorded;
    this.state = { ...this.state, open: undefined };
    this.keep(open.transfer, blocks);
  }

  private withCopy(blocks: readonly Block[], transfer: Transfer): readonly Block[] {
    const { address, length, source = address } = transfer;
    const moved = overlapping(this.state.blocks, source, source + length)
      .map((block) => clip(block, source, source + length))
      .map((block) => ({ ...block, address: block.address + address - source, transfer }));
    return overwrite(blocks, transfer, fillGaps({ address, length, transfer }, moved));
  }

  private keep(transfer: Transfer, blocks: readonly Block[]): void {
    const { transfers, keptBytes } = this.state;
    this.state = {
      ...this.state,
      blocks: blocks.length > MOST_BLOCKS ? mostTelling(blocks, MOST_BLOCKS / 2) : blocks,
      transfers: this.isListFull ? transfers : [...transfers, transfer],
      keptBytes: keptBytes + transfer.bytes.buffer.byteLength,
    };
    this.transferred.fire(transfer);
  }

  private hasRoomFor(length: number): boolean {
    return this.state.keptBytes + length <= MOST_KEPT_BYTES;
  }

  private begin(kind: Transfer['kind'], address: number, length: number): Transfer {
    const { machine } = this;
    const by = outsideBios(machine, machine.cpu.instructionAddress);
    const transfer = { ...blankTransfer(kind, machine.steps, address, length), by };
    if (!this.isListFull) this.begun.fire(transfer);
    return transfer;
  }

  private isMostlyIntact({ address, length, transfer }: Block): boolean {
    const original = transfer.bytes.subarray(address - transfer.address).subarray(0, length);
    const now = this.machine.memory.peekBytes(address, original.length);
    let balance = 0;
    for (let index = 0; index < original.length; index++) {
      if (original[index] !== now[index]) balance--;
      else if (original[index] !== 0) balance++;
    }
    return balance >= -SECTOR_SIZE / 16;
  }
}
