import { hex, plural } from '../common/format';
import { baseName } from '../common/paths';
import type { Place } from './observe/sites';
import type { Finding, ProfileResult } from './types';

/** Such as `0x7c4e (boot.s:12)`. */
export function describePlace({ address, entry }: Place): string {
  return entry ? `${hex(address)} (${baseName(entry.location.file)}:${entry.location.line})` : hex(address);
}

export function describeProfiles({ profiles }: Finding, all: readonly { name: string }[]): string {
  const others = all.map(({ name }) => name).filter((name) => !profiles.includes(name));
  if (others.length === 0) return 'every profile';
  return others.length * 2 < profiles.length ? `every profile but ${others.join(', ')}` : profiles.join(', ');
}

/** A sentence, or nothing if every run ended or reached its limit. `limit` is how the user sets that. */
export function describeCuts(profiles: readonly ProfileResult[], limit: string): string {
  const count = profiles.filter(({ cutShort }) => cutShort).length;
  if (count === 0) return '';
  return `The check was cut short on ${plural(count, 'profile')}; a higher ${limit} lets it go further.`;
}
