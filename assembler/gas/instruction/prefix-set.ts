import { type Site, SourceError } from '../../diagnostics';
import { PREFIX_ORDER, type PrefixGroup, REX_W } from '../../encode/prefixes';

export const REX_BITS = 0xf;

export class PrefixSet {
  private chosen: Partial<Record<PrefixGroup, number>> | undefined;

  get(group: PrefixGroup): number | undefined {
    return this.chosen?.[group];
  }

  has(group: PrefixGroup): boolean {
    return this.get(group) !== undefined;
  }

  get hasRexW(): boolean {
    return ((this.get('rex') ?? 0) & REX_W) !== 0;
  }

  /** REX prefixes merge, as long as they set different bits. */
  add(group: PrefixGroup, byte: number, site: Site): void {
    const earlier = this.get(group);
    if (earlier !== undefined && (group !== 'rex' || earlier & byte & REX_BITS))
      throw new SourceError(`this instruction would have two ${group} prefixes`, site);
    (this.chosen ??= {})[group] = byte | (earlier ?? 0);
  }

  /** Removes a prefix that is there, and gives its byte. */
  take(group: PrefixGroup): number {
    const byte = this.get(group)!;
    delete this.chosen?.[group];
    return byte;
  }

  /** Gives whether any was dropped. REX stays. */
  dropAllBut(kept: PrefixGroup): boolean {
    const dropped = this.chosen ? PREFIX_ORDER.gnu.filter((group) => this.has(group) && group !== kept) : [];
    for (const group of dropped) this.take(group);
    return dropped.length > 0;
  }

  /** Without REX. */
  bytes(): number[] {
    const { chosen } = this;
    const bytes: number[] = [];
    if (!chosen) return bytes;
    for (const group of PREFIX_ORDER.gnu) if (chosen[group] !== undefined) bytes.push(chosen[group]);
    return bytes;
  }
}
