import type { CallRecord } from '../../../emulator';
import { hex, hexDigits } from '../../common/format';
import { chainOf, linkAddress, type SourceLocation } from '../../program/debug-info';
import type { Listing } from '../../sourcemap/listing';
import { type Move, moveOf } from '../../sourcemap/moved-code';
import { hasLine, nameOf, type Placed } from '../../sourcemap/source-map';
import { isInBios } from '../../x86/linear-memory';
import { changeTo } from './patches';
import type { Inspected } from './values';

export interface Frame {
  name: string;
  /** Linear. */
  address: number;
  location?: SourceLocation;
  isBios: boolean;
  /** Present in a program that came from an ELF file. */
  activation?: Activation;
}

/** One call of a compiled function, or of a function inlined in it. */
export interface Activation {
  listing: Listing;
  /** Of the instruction that runs next or, in a caller, of its call. */
  offset: number;
  /** The linear address at which the image's first byte would be. */
  base: number;
  /** Indexes `scopesAt(offset)`. */
  inlineLevel: number;
  /** The call or interrupt that led here. After a tail call, its target is another function. */
  enteredBy?: CallRecord;
  /** The call or interrupt that it is waiting for. Absent in the innermost frame. */
  leftBy?: CallRecord;
}

interface Place {
  address: number;
  /** Whose line to show, if not the address's own. */
  shown?: number;
  cs: number;
  eip: number;
  bits: 16 | 32;
  /** The call or interrupt that entered this code. */
  enteredBy?: CallRecord;
  leftBy?: CallRecord;
}

/** The call stack, innermost first. A macro call is a frame too, down to `macroLevel` in the innermost. */
export function callFrames(inspected: Inspected, macroLevel: number): Frame[] {
  const { cpu } = inspected.machine;
  const calls = cpu.callStack();
  const here = {
    address: cpu.linearPc,
    shown: inspected.sourceMap.shownPc,
    cs: cpu.get('cs'),
    eip: cpu.get('eip'),
    bits: cpu.bits,
  };
  return [...calls, here]
    .map((place, index): Place => ({
      ...place,
      enteredBy: index > 0 ? calls[index - 1] : undefined,
      leftBy: calls.at(index),
    }))
    .reverse()
    .flatMap((place, index) => framesAt(inspected, place, index === 0 ? macroLevel : Infinity));
}

function describeMove({ by, start }: Move): string {
  if (start === undefined) return 'a copy';
  return `${by === 'load' ? 'loaded' : 'copy'} at ${hex(start)}`;
}

function framesAt(inspected: Inspected, place: Place, macroLevel: number): Frame[] {
  const { machine, sourceMap } = inspected;
  const { address, enteredBy, leftBy } = place;
  const vector = enteredBy?.vector === undefined ? undefined : `${hexDigits(enteredBy.vector, 2)}h`;
  if (isInBios(machine, address))
    return [{ name: vector ? `BIOS int ${vector}` : 'BIOS', address, isBios: true }];
  const cause = vector && `${enteredBy?.kind === 'exception' ? 'exception' : 'int'} ${vector}`;
  const placed = sourceMap.place(place.shown ?? address);
  const notes = [cause, ...(placed ? notesOn(inspected, placed, address - place.eip) : [])].filter(Boolean);
  const label =
    (placed && labelOf(placed)) ?? `${hexDigits(place.cs, 4)}:${hexDigits(place.eip, place.bits / 4)}`;
  const name = notes.length > 0 ? `${label} (${notes.join(', ')})` : label;
  const activationAt = (inlineLevel: number): Activation | undefined =>
    placed?.listing.isLinked
      ? { listing: placed.listing, offset: placed.offset, base: placed.base, inlineLevel, enteredBy, leftBy }
      : undefined;
  if (!hasLine(placed)) return [{ name, address, isBios: false, activation: activationAt(0) }];
  const { entry, listing } = placed;
  const calls = entry.expandedFrom
    .map((call) => `${call.macro} (${entry.compiled ? 'inlined' : 'macro'})`)
    .reverse();
  // A column makes an editor draw a second arrow inside the line, so it is kept for a line's later statements.
  const isMidLine = (level: number): boolean => level === calls.length && listing.followsOnItsLine(entry);
  return chainOf(entry)
    .slice(0, macroLevel + 1)
    .map((location, level) => ({
      name: [name, ...calls][level],
      address,
      location: isMidLine(level) ? location : { ...location, column: 1 },
      isBios: false,
      activation: activationAt(level),
    }))
    .reverse();
}

/** With a line of C to show, the distance from the function's start says nothing. */
function labelOf(placed: Placed): string | undefined {
  const owner = placed.entry?.compiled && placed.listing.debugInfo.compiled?.functionAt(placed.offset);
  return owner ? owner.name : nameOf(placed);
}

function notesOn(inspected: Inspected, placed: Placed, segmentBase: number): (string | false | undefined)[] {
  const { listing, offset, base } = placed;
  const patch = hasLine(placed) && changeTo(inspected, placed) !== undefined && 'patched';
  if (listing.isLinked) {
    const linked = linkAddress(listing.debugInfo, offset);
    const isInPlace =
      listing.debugInfo.isUnlinked === true || [0, segmentBase].includes(base + offset - linked);
    return [!isInPlace && `linked for ${hex(linked)}`, patch];
  }
  const move = hasLine(placed) && moveOf(inspected.machine, inspected.sourceMap, placed, segmentBase);
  return [move && describeMove(move), patch];
}
