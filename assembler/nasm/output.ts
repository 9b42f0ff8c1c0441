import { appended } from '../arrays';
import { byteCount, quote, type Site, SourceError, textOf } from '../diagnostics';
import { storeNumber } from '../encode/encoder';
import { outputTooLarge } from '../layout/object-file';
import type { Fixup } from '../layout/sections';
import { LIMITS } from '../limits';
import { constant, nameless, type Value } from '../symbols/values';
import type { LineEntry } from '../types';
import type { Anchor } from './labels';
import type { Pass } from './pass';
import type { Statement } from './statement';
import { soleBase, type Sum } from './sum';
import { siteOf } from './tokens';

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
  let added: Anchor | undefined;
  let subtracted: Anchor | undefined;
  for (const { base, factor } of bases) {
    if (factor === 1n) added = base as Anchor;
    else if (factor === -1n && base === own) subtracted = base as Anchor;
  }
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
function settle(field: Field, bytes: number[], pass: Pass): Fixup | undefined {
  const { offset, size, value, relative, site } = field;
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
  storeNumber(bytes, field, target.number);
  return undefined;
}

function kindOf({ body, times, paddingOf }: Statement): LineEntry['kind'] {
  if (paddingOf?.startsWith('align')) return 'padding';
  if (body?.kind === 'instruction') return 'code';
  return times || body?.kind === 'reserve' || (body?.kind === 'data' && body.onlyRoom) ? 'fill' : 'data';
}

function itemSizeOf({ body }: Statement): number | undefined {
  if (body?.kind === 'incbin') return 1;
  return body?.kind === 'data' || body?.kind === 'reserve' ? body.itemSize : undefined;
}

function entryFor(statement: Statement, { bits, unit }: Pass): LineEntry {
  const { body, times, paddingOf, position, calls } = statement;
  const kind = kindOf(statement);
  return {
    offset: 0,
    address: 0,
    size: 0,
    kind,
    bits,
    intel: true,
    operation: paddingOf ?? (times && kind === 'fill' ? 'times' : statement.operation),
    itemSize: kind === 'padding' ? undefined : itemSizeOf(statement),
    isText: body?.kind === 'data' && body.isText,
    location: unit.sources.locate(position),
    expandedFrom: calls,
  };
}

export const headOf = ({ head, calls }: Statement): Site => siteOf(head, calls);

const NO_FIXUPS: readonly Fixup[] = [];
const ZERO = Uint8Array.of(0);
/** Beyond any address, and still exact in sums. */
const HUGE = 2 ** 48;

/** Moves on through the current section, and in the last pass writes to it. */
export class Output {
  private statement: Statement | undefined;
  private entry: LineEntry | undefined;
  private written = 0;

  constructor(private readonly pass: Pass) {}

  /** `size` bytes of a repeated pattern. */
  fill(statement: Statement, size: number, pattern: ArrayLike<number> = ZERO, fixups = NO_FIXUPS): void {
    const { space, isFinal } = this.pass;
    if (isFinal && space.section && size > 0) {
      const { shared, hasBytes } = space.section;
      if (hasBytes) this.written += size;
      if (this.written > LIMITS.outputSize || space.offset + size > 2 ** 32)
        throw outputTooLarge(headOf(statement));
      if (statement !== this.statement) this.entry = entryFor(statement, this.pass);
      this.statement = statement;
      shared.append(this.entry!, size, hasBytes ? pattern : ZERO, hasBytes ? fixups : NO_FIXUPS);
    }
    space.offset += size;
    if (space.offset > HUGE) space.offset = HUGE;
  }

  write(statement: Statement, content: Content, rounds: number): void {
    const { pass } = this;
    const { bytes, fields } = content;
    if (fields.length === 0 || !pass.isFinal || !pass.space.section?.hasBytes)
      return this.fill(statement, bytes.length * rounds, bytes);
    for (let round = 0; round < rounds; round++) {
      if (round > 0) pass.spend(20 * fields.length, fields[0].site);
      this.writeWithFields(statement, content);
    }
  }

  private writeWithFields(statement: Statement, { bytes, fields }: Content): void {
    const { pass } = this;
    const settled = bytes.slice();
    let open: Fixup[] | undefined;
    for (const field of fields) {
      const fixup = pass.unit.reporter.attempt(() => settle(field, settled, pass));
      if (fixup) open = appended(open, fixup);
    }
    this.fill(statement, settled.length, settled, open);
  }
}
