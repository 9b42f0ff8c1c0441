import { hex } from '../../common/format';
import { fieldAt } from '../../disk/partition-fields';
import { PARTITION_ENTRY_SIZE } from '../../disk/partition-table';
import type { TrailStep } from '../models';
import type { Check } from './scan-checks';

/** A finding about one field. A run of `misses`, values that it was not, is said once. */
interface Phrase {
  subject?: string;
  text: string;
  misses?: string[];
}

const MATCHES = 'matches';
const NO_MATCH = 'does not match';

function flagPhrase(flag: number): Phrase {
  if (flag === 0) return { text: 'not active' };
  return { text: flag === 0x80 ? 'active' : `flag ${hex(flag, 2)} is neither 0x00 nor 0x80` };
}

function phraseOf(check: Check): Phrase | undefined {
  const { field, name, offset } = fieldAt(check.offset);
  const { kind, against, zero, value, mask = -1 } = check;
  if (field === 'flag') return flagPhrase(value & 0xff);
  // Arithmetic on an address is not a test of it.
  if (kind === 'other' && field !== 'type') return undefined;

  const show = (number: number): string =>
    field === 'start' || field === 'size' ? String(number) : hex(number, 2);
  const masked = (value & mask) >>> 0;
  const part = check.offset % PARTITION_ENTRY_SIZE === offset ? name : `part of the ${name}`;
  const subject = `${part} ${show(value)}${masked === value ? '' : ` & ${hex(mask, 2)}`}`;
  if (kind === 'zero' || (kind === 'compare' && against === 0) || (kind === 'bits' && against === 0xff)) {
    if (field !== 'type' || masked !== value) return { subject, text: zero ? 'is zero' : 'is not zero' };
    return zero ? { text: 'empty' } : { subject, text: 'is in use' };
  }
  if (kind === 'bits' && against !== undefined) {
    return { subject, text: `has ${zero ? 'none' : 'some'} of the bits ${hex(against, 2)}` };
  }
  if (kind !== 'compare') return { subject, text: 'is tested' };
  if (zero) return { subject, text: MATCHES };
  if (against === undefined) return { subject, text: NO_MATCH };
  if (!check.ordered) return { subject, text: 'is not', misses: [show(against)] };
  return { subject, text: `is ${masked < against ? 'below' : 'above'} ${show(against)}` };
}

function sentence(phrases: Phrase[]): string {
  const merged: Phrase[] = [];
  for (const phrase of phrases) {
    const last = merged.at(-1);
    if (!last || last.subject !== phrase.subject) merged.push({ ...phrase });
    else if (last.misses && phrase.misses) last.misses = [...new Set([...last.misses, ...phrase.misses])];
    // A search through a list misses until it matches.
    else if (last.text === NO_MATCH && phrase.text === MATCHES) last.text = MATCHES;
    else if (last.text !== phrase.text) merged.push({ ...phrase });
  }
  const say = ({ subject, text, misses }: Phrase, index: number): string =>
    [subject !== merged[index - 1]?.subject && subject, text, misses?.join(' or ')].filter(Boolean).join(' ');
  return merged.map(say).join('; ');
}

/** One line for each visit to an entry. A new pass begins when the program turns back in the table. */
export function trailOf(checks: Check[]): TrailStep[] {
  const visits: (Omit<TrailStep, 'text'> & { phrases: Phrase[] })[] = [];
  let direction = 0;
  for (const check of checks) {
    const phrase = phraseOf(check);
    if (!phrase) continue;
    const { entry } = fieldAt(check.offset);
    const last = visits.at(-1);
    if (last?.entry === entry) {
      last.phrases.push(phrase);
      continue;
    }
    const move = last ? Math.sign(entry - last.entry) : 0;
    direction ||= move;
    const pass = (last?.pass ?? 1) + Number(move !== direction);
    visits.push({ pass, entry, steps: check.steps, location: check.location, phrases: [phrase] });
  }
  return visits.map(({ phrases, ...visit }) => ({ ...visit, text: sentence(phrases) }));
}
