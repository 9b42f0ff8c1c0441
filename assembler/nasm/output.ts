import { byteCount, quote, type Site, SourceError, textOf } from '../diagnostics';
import { outputTooLarge } from '../layout/object-file';
import type { Fixup, StatementNote } from '../layout/sections';
import { constant, littleEndian, nameless, type Value } from '../symbols/values';
import type { LineEntry } from '../types';
import type { Anchor } from './labels';
import type { Pass } from './pass';
import { placeInLine } from './preprocess/state';
import type { Statement } from './statement';
import { soleBase, type Sum } from './sum';
import { NOWHERE, siteOf } from './tokens';

/** Part of a statement's bytes that holds an address, or the distance to one from the statement's end. */
export interface Field {
  offset: number;
  size: number;
  value: Sum;
  relative: boolean;
  site: Site;
}

export interface Content {
  bytes: number[];
  fields: Field[];
}

/** A value as one field can hold it: a number, perhaps plus an address, perhaps less the current section's. */
export interface Relocatable {
  number: bigint;
  added: Anchor | undefined;
  subtracted: Anchor | undefined;
}

export function relocatable(bases: Sum['bases'], number: bigint, site: Site, pass: Pass): Relocatable {
  const own = soleBase(pass.space.origin);
  const added = bases.find(({ factor }) => factor === 1n)?.base as Anchor | undefined;
  const subtracted = bases.find(({ base, factor }) => factor === -1n && base === own)?.base as
    Anchor | undefined;
  if (bases.length === Number(added !== undefined) + Number(subtracted !== undefined))
    return { number, added, subtracted };
  const rule = 'an expression can add one address, and subtract one of the same or of the current section';
  throw new SourceError(`${quote(textOf(site))} cannot be worked out: ${rule}`, site);
}

function linkedValue({ number, added, subtracted }: Relocatable, site: Site): Value {
  const left = added ? { symbol: added.symbol, addend: number } : constant(number);
  if (!subtracted) return left;
  return nameless({
    kind: 'operation',
    operator: '-',
    left,
    right: { symbol: subtracted.symbol, addend: 0n },
    site,
  });
}

function checkShortJump(distance: bigint, site: Site): void {
  const excess = distance < 0n ? -128n - distance : distance - 127n;
  if (excess > 0n)
    throw new SourceError(
      `${quote(textOf(site))} is ${byteCount(excess)} beyond the reach of this 8-bit jump`,
      site,
    );
}

/** Writes a field that needs no address into `bytes`; gives the fixup for any other. */
function settle(
  { offset, size, value, relative, site }: Field,
  bytes: number[],
  pass: Pass,
): Fixup | undefined {
  if (value.unknown) return undefined;
  const target = relocatable(value.bases, value.number, site, pass);
  if (relative) {
    const { section, offset: start } = pass.space;
    if (target.subtracted) throw new SourceError('a distance cannot be the target of a jump', site);
    target.number -= BigInt(start + bytes.length);
    if (target.added === section) target.added = undefined;
    else target.subtracted = section;
  }
  if (target.added || target.subtracted)
    return { offset, size, value: linkedValue(target, site), relative: false, unchecked: true, site };
  if (relative && size === 1) checkShortJump(target.number, site);
  bytes.splice(offset, size, ...littleEndian(target.number, size));
  return undefined;
}

/** The standard macro whose padding this statement is. */
export const paddingOf = ({ line, head }: Statement): string | undefined =>
  head.position === NOWHERE && /^(alignb?|at|iend)$/.test(line.source.madeBy ?? '')
    ? line.source.madeBy
    : undefined;

function kindOf(statement: Statement): LineEntry['kind'] {
  const { body, times } = statement;
  if (paddingOf(statement)?.startsWith('align')) return 'padding';
  if (body?.kind === 'instruction') return 'code';
  return times || body?.kind === 'reserve' || (body?.kind === 'data' && body.onlyRoom) ? 'fill' : 'data';
}

function noteFor(statement: Statement, pass: Pass): StatementNote {
  const { line, head, body, times } = statement;
  const kind = kindOf(statement);
  const operation =
    (line.source.madeBy && paddingOf(statement)) ||
    (times && kind === 'fill' ? 'times' : statement.operation);
  const hasItems = kind !== 'padding' && (body?.kind === 'data' || body?.kind === 'reserve');
  const itemSize = hasItems ? body.itemSize : undefined;
  const { bits } = pass;
  const location = pass.unit.sources.locate(placeInLine(head, line.source));
  const entry: LineEntry = {
    offset: 0,
    address: 0,
    size: 0,
    kind,
    bits,
    intel: true,
    operation,
    itemSize: body?.kind === 'incbin' ? 1 : itemSize,
    location,
    expandedFrom: line.calls,
  };
  if (body?.kind === 'data' && body.isText) entry.isText = true;
  return { site: siteOf(head, line.calls), operation, kind, bits, itemSize, entry };
}

const ZERO = Uint8Array.of(0);
/** Beyond any address, and still exact in sums. */
const HUGE = 2 ** 48;

/** Moves on through the current section, and in the last pass writes to it. */
export class Output {
  private statement: Statement | undefined;
  private note: StatementNote | undefined;

  constructor(private readonly pass: Pass) {}

  /** Whether bytes are wanted, and not only their count. */
  get isWriting(): boolean {
    return this.pass.isFinal && this.pass.space.section?.hasBytes === true;
  }

  /** `size` bytes of a repeated pattern. */
  fill(statement: Statement, size: number, pattern: ArrayLike<number> = ZERO, fixups?: Fixup[]): void {
    const { space, isFinal, unit } = this.pass;
    if (isFinal && space.section && size > 0) {
      if (statement !== this.statement)
        [this.statement, this.note] = [statement, noteFor(statement, this.pass)];
      const { shared, hasBytes } = space.section;
      if (space.offset + size > 2 ** 32) throw outputTooLarge(this.note!.site);
      if (unit.output.current.section !== shared) unit.output.switchTo({ section: shared, subsection: 0 });
      unit.output.append(this.note!, hasBytes ? pattern : ZERO, hasBytes ? fixups : undefined, size);
    }
    space.offset = Math.min(space.offset + size, HUGE);
  }

  write(statement: Statement, { bytes, fields }: Content, rounds: number): void {
    const { pass } = this;
    if (fields.length === 0 || !this.isWriting) return this.fill(statement, bytes.length * rounds, bytes);
    for (let round = 0; round < rounds; round++) {
      if (round > 0) pass.spend(20 * fields.length, fields[0].site);
      const settled = bytes.slice();
      const fixups: Fixup[] = [];
      for (const field of fields) {
        const fixup = pass.unit.reporter.attempt(() => settle(field, settled, pass));
        if (fixup) fixups.push(fixup);
      }
      this.fill(statement, settled.length, settled, fixups);
    }
  }
}
