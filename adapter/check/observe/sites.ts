import type { Machine } from '../../../emulator';
import type { Launch } from '../../launch/types';
import { lineAt, type LineEntry } from '../../program/debug-info';
import type { Image } from '../../program/image';
import type { Block } from '../../sourcemap/blocks';
import type { SourceMap } from '../../sourcemap/source-map';
import { LONGEST_INSTRUCTION } from '../../x86/decode';
import { describeInstruction, type Instruction } from '../../x86/instruction-facts';
import { nextInstructionBytes } from '../../x86/linear-memory';
import { AddressSet } from './address-set';

/** A byte of memory, and of a file if it came from one. */
export interface Place {
  /** Linear. */
  address: number;
  image?: Image;
  /** Into the image. */
  offset?: number;
  entry?: LineEntry;
  /** False in the bundled sectors and in other programs on the disk: they get no blame. */
  isUnderTest: boolean;
}

/** An instruction as it lies in memory. Changing its bytes makes a new one. */
export interface Site extends Place {
  physical: number;
  instruction: Instruction;
  /** The load or copy that brought it. */
  block?: Block;
  /** How often it has begun; the rounds of a `rep` count once. */
  count: number;
  /** Its steps, in which each round counts. */
  turns: number;
  /** When it last ran. */
  lastSteps: number;
  /** It has called int 13h. */
  callsDisk: boolean;
}

/** By physical address. Runs of the same program can share it. */
export type DecodedInstructions = Map<number, Instruction>;

/** Decodes and locates each instruction once. */
export class Sites {
  /** Replaced ones too. */
  readonly all: Site[] = [];
  private readonly live = new Map<number, Site>();
  private readonly code = new AddressSet();

  constructor(
    private readonly machine: Machine,
    private readonly launch: Launch,
    private readonly sourceMap: SourceMap,
    private readonly decoded: DecodedInstructions,
  ) {}

  /** The instruction that runs next. */
  next(address: number, physical: number): Site {
    const known = this.live.get(physical);
    if (known?.address === address && known.instruction.bits === this.machine.cpu.bits) return known;
    const instruction = this.decode(physical);
    const block = this.sourceMap.provenance.blockAt(physical);
    const { image, offset, entry, isUnderTest } = this.locate(address, physical, block);
    const site = {
      address,
      image,
      offset,
      entry,
      isUnderTest,
      physical,
      instruction,
      block,
      count: 0,
      turns: 0,
      lastSteps: 0,
      callsDisk: false,
    };
    this.live.set(physical, site);
    this.code.add(physical, instruction.bytes.length);
    this.all.push(site);
    return site;
  }

  /** The instruction that has run at a physical address, unless it is known to be overwritten. */
  at(physical: number): Site | undefined {
    return this.live.get(physical);
  }

  hasCodeIn(address: number, length: number): boolean {
    return this.code.first(address, address + length) < address + length;
  }

  forget(address: number, length: number): void {
    const end = address + length;
    for (let at = this.code.first(address, end); at < end; at = this.code.first(at + 1, end)) {
      for (let start = at; start > at - LONGEST_INSTRUCTION; start--) {
        const site = this.live.get(start);
        if (site && start + site.instruction.bytes.length > at) this.live.delete(start);
      }
      this.code.delete(at);
    }
  }

  private decode(physical: number): Instruction {
    const bytes = nextInstructionBytes(this.machine);
    const { bits } = this.machine.cpu;
    const known = this.decoded.get(physical);
    const isValid = known?.bits === bits && known.mnemonic !== 'invalid';
    if (isValid && known.bytes.every((byte, index) => byte === bytes[index])) return known;
    const instruction = describeInstruction(bytes, bits);
    this.decoded.set(physical, instruction);
    return instruction;
  }

  private locate(address: number, physical: number, block?: Block): Place {
    const located = this.sourceMap.locatePhysical(physical);
    if (located) {
      const { image, offset, entry } = located;
      return { address, image, offset, entry, isUnderTest: image.role !== 'bundled' };
    }
    if (block?.image) {
      return placeInImage(block.image, (block.imageOffset ?? 0) + physical - block.address, address);
    }
    return { address, isUnderTest: block?.lba === undefined || this.launch.attributes.program === undefined };
  }
}

export function placeInImage(image: Image, offset: number, address: number): Place {
  const entry = lineAt(image.debugInfo, offset);
  return { address, image, offset, entry, isUnderTest: image.role !== 'bundled' };
}
