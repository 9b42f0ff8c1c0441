import { quote, SourceError } from '../diagnostics';
import { hex } from '../hex';
import { overflow } from '../layout/tails';
import type { OutputSection, Placement } from '../link/place';
import { absolute, alignUp } from '../link/script-values';
import type { NasmSection } from './sections';

const USUAL_ALIGNMENT = 4n;

const sizeOf = ({ offset }: NasmSection): bigint => BigInt(offset);
const unsigned = (address: bigint): bigint => BigInt.asUintN(64, address);

const isAstray = (order: readonly NasmSection[], index: number): boolean => {
  const follows = order.at(index)?.placing.follows;
  return follows !== undefined && (index === 0 || order[index - 1].name !== follows);
};

/** Moves a section behind the one that it `follows`. Those after it go along, unless they have a place of their own. */
function moveBehindLeader(order: NasmSection[], start: number): string | undefined {
  const { follows } = order[start].placing;
  const leader = order.find(({ name }) => name === follows);
  if (!leader || leader === order[start]) return 'there is no other such section with bytes';
  const rival = order.at(order.indexOf(leader) + 1);
  if (rival && rival.placing.follows === follows) return `${quote(rival.name)} does too`;
  let end = start + 1;
  while (end < order.length && order[end] !== leader && order[end].placing.start === undefined)
    if (isAstray(order, ++end)) break;
  const run = order.splice(start, end - start);
  order.splice(order.indexOf(leader) + 1, 0, ...run);
  return undefined;
}

function orderByFollows(sections: readonly NasmSection[]): NasmSection[] {
  const order = [...sections];
  for (let moves = 0; ; moves++) {
    const astray = order.findIndex((_, index) => isAstray(order, index));
    if (astray < 0) return order;
    const { name, placing, site } = order[astray];
    const obstacle =
      moves > 10 * order.length ? 'they go round in a circle' : moveBehindLeader(order, astray);
    if (obstacle)
      throw new SourceError(
        `section ${quote(name)} cannot follow ${quote(placing.follows!)}: ${obstacle}`,
        site,
      );
  }
}

/** A section with a `start` leads those after it that have none. Such runs are sorted by their starts. */
function orderByStarts(sections: readonly NasmSection[]): NasmSection[] {
  const runs: NasmSection[][] = [];
  for (const section of sections) {
    if (runs.length === 0 || section.placing.start !== undefined) runs.push([]);
    runs[runs.length - 1].push(section);
  }
  const startOf = ([{ placing }]: NasmSection[]) =>
    placing.start === undefined ? -1n : unsigned(placing.start);
  return runs.sort((a, b) => Number(startOf(a) - startOf(b))).flat();
}

/** Gives sections their places in the file and their addresses, by the rules of `nasm -f bin`. */
class Placer {
  readonly starts = new Map<NasmSection, bigint>();
  private readonly addresses = new Map<NasmSection, bigint | undefined>();
  private lastInFile: NasmSection | undefined;

  constructor(private readonly sections: readonly NasmSection[]) {}

  /** Gives the address of the file's first byte. */
  placeInFile(stated: bigint | undefined): bigint {
    const order = orderByStarts(orderByFollows(this.sections.filter(({ hasBytes }) => hasBytes)));
    const origin = unsigned(stated ?? order[0].placing.start ?? 0n);
    let end = origin;
    for (const section of order) {
      const { placing, name, site } = section;
      const boundary = placing.align ?? (section === order[0] ? 1n : USUAL_ALIGNMENT);
      const start = placing.start === undefined ? alignUp(end, boundary) : unsigned(placing.start);
      this.starts.set(section, start);
      if (placing.vstart === undefined && placing.vfollows === undefined)
        this.addresses.set(
          section,
          placing.valign ? alignUp(section === order[0] ? start : end, placing.valign) : start,
        );
      if (start < origin && (section.offset > 0 || section === order[0]))
        throw new SourceError(
          `section ${quote(name)} starts at ${hex(start)}, before the origin ${hex(origin)}`,
          site,
        );
      if (start < end && section.offset > 0)
        throw overflow(
          end - start,
          `${quote(this.lastInFile!.name)} runs into ${quote(name)} at ${hex(start)}`,
          site,
        );
      if (start >= end) [end, this.lastInFile] = [start + sizeOf(section), section];
    }
    return origin;
  }

  /** A section without bytes has no place in the file, so what it says of one is taken of its address. */
  private virtualPlacing({ placing, hasBytes, name, site }: NasmSection) {
    const { start, align, follows, vstart, valign, vfollows } = placing;
    if (hasBytes || (start ?? align ?? follows) === undefined)
      return { start: vstart, align: valign, follows: vfollows };
    if ((vstart ?? valign ?? vfollows) === undefined) return { start, align, follows };
    const rule = 'cannot have both start, align or follows and vstart, valign or vfollows';
    throw new SourceError(`section ${quote(name)} has no bytes, so it ${rule}`, site);
  }

  addressOf(section: NasmSection): bigint {
    const { addresses, sections } = this;
    const known = addresses.get(section);
    if (known !== undefined) return known;
    if (addresses.has(section))
      throw new SourceError(`the address of section ${quote(section.name)} depends on itself`, section.site);
    addresses.set(section, undefined);
    const { start, align = USUAL_ALIGNMENT, follows } = this.virtualPlacing(section);
    let address = start;
    if (address === undefined) {
      const implied = section.name === '.bss' ? this.lastInFile : sections[sections.indexOf(section) - 1];
      const leader = follows === undefined ? implied : sections.find(({ name }) => name === follows);
      if (!leader)
        throw new SourceError(`there is no section ${quote(follows ?? '')} to follow`, section.site);
      address = alignUp(this.addressOf(leader) + sizeOf(leader), align);
    }
    addresses.set(section, address);
    return address;
  }
}

/** The file starts at the origin, even if its first section does not. */
function leadIn(origin: bigint, outputs: OutputSection[]): OutputSection[] {
  const [first] = outputs
    .filter(({ flags, size }) => flags.hasBytes && size > 0n)
    .sort((a, b) => Number(a.loadAddress - b.loadAddress));
  if (!first || first.loadAddress === origin) return [];
  return [
    { ...first, address: BigInt.asIntN(64, origin), loadAddress: origin, size: first.loadAddress - origin },
  ];
}

export function placeSections(sections: readonly NasmSection[], statedOrigin: bigint | undefined): Placement {
  const placer = new Placer(sections);
  const origin = placer.placeInFile(statedOrigin);
  const placement: Placement = { outputs: [], inputs: new Map(), symbols: new Map(), errors: [] };
  for (const section of sections) {
    const { name, site, shared } = section;
    const address = BigInt.asIntN(64, placer.addressOf(section));
    const loadAddress = placer.starts.get(section) ?? address;
    const { flags } = shared;
    const output = {
      name,
      site,
      flags,
      address,
      loadAddress,
      size: sizeOf(section),
      alignment: 1n,
      linkerBytes: [],
    };
    placement.outputs.push(output);
    placement.inputs.set(shared, { output, offset: 0n });
    placement.symbols.set(`section.${name}.start`, absolute(loadAddress));
    placement.symbols.set(`section.${name}.vstart`, absolute(address));
  }
  placement.outputs.push(...leadIn(origin, placement.outputs));
  return placement;
}
