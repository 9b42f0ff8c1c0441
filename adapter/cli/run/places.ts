import { hex } from '../../common/format';
import { findMisspelled } from '../../common/spelling';
import { type Image, LaunchError } from '../../launch';
import { parseInteger } from '../../launch/attributes';
import type { SourceMap } from '../../sourcemap/source-map';

export interface Place {
  /** As typed. */
  name: string;
  address: number;
  /** For a label: its bytes, which may run at other addresses too. */
  label?: { image: Image; offset: number };
  /** For a symbol of an ELF file, whose address is the program's own. */
  linkedIn?: Image;
}

export interface Dump extends Place {
  length: number;
}

/** A number, `SEGMENT:OFFSET`, or a symbol of the first image that has it. */
export function parsePlace(name: string, flag: string, images: readonly Image[]): Place {
  const address = parseInteger(name) ?? parseSegmentOffset(name);
  if (address !== undefined) {
    if (address > 0xffffffff) throw new LaunchError(`${flag}: ${name} is past the last address, 0xffffffff.`);
    return { name, address };
  }
  for (const image of images) {
    const symbol = image.debugInfo?.symbols.find((candidate) => candidate.name === name);
    if (!symbol) continue;
    const label = symbol.offset === undefined ? undefined : { image, offset: symbol.offset };
    return { name, address: symbol.value, label, linkedIn: image.debugInfo?.compiled && image };
  }
  const known = images.flatMap(({ debugInfo }) => debugInfo?.symbols.map((symbol) => symbol.name) ?? []);
  const meant = /^[\da-f]{3,8}$/i.test(name) ? `0x${name}` : findMisspelled(name, known);
  throw new LaunchError(
    `${flag}: "${name}" is neither an address nor a symbol.${meant ? ` Did you mean ${meant}?` : ''}`,
  );
}

export function parseDump(text: string, images: readonly Image[], memorySize: number): Dump {
  const at = text.lastIndexOf(':');
  const length = at > 0 ? parseInteger(text.slice(at + 1)) : undefined;
  if (length === undefined)
    throw new LaunchError(`--dump takes ADDRESS:LENGTH, such as 0x900:2, not "${text}".`);
  const place = parsePlace(text.slice(0, at), '--dump', images);
  if ((place.linkedIn ? 0 : place.address) + length > memorySize)
    throw new LaunchError(`--dump ${text} goes past the end of memory, ${hex(memorySize)}.`);
  return { ...place, length };
}

/** A label's value is not where its bytes are in a program that relies on its segment, or on paging. */
export function whereItLies(dump: Dump, sourceMap: SourceMap): Dump {
  const listing = sourceMap.listings.find(({ image }) => image === (dump.linkedIn ?? dump.label?.image));
  const symbol = listing?.debugInfo.symbols.find(({ name }) => name === dump.name);
  if (!listing || !symbol) return dump;
  return { ...dump, address: sourceMap.addressOfLabel(listing, symbol) };
}

/** Both halves are hex, with or without `0x`, as every manual writes them. */
function parseSegmentOffset(text: string): number | undefined {
  const match = /^(?:0x)?([\da-f]{1,4}):(?:0x)?([\da-f]{1,4})$/i.exec(text);
  return match ? parseInt(match[1], 16) * 16 + parseInt(match[2], 16) : undefined;
}
