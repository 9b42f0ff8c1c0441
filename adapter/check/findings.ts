import type { BiosProfile } from '../../emulator';
import type { Launch } from '../launch';
import { functionOf } from '../sourcemap/naming';
import type { Boot } from './boot-profile';
import { CODES, type CodeText } from './codes';
import { fixIn } from './fixes';
import { judgeDisk } from './rules/bootable-disk';
import { crashOf, differenceOf } from './rules/ending';
import type { Sighting } from './rules/rule';
import type { Finding, Severity } from './types';

const SEVERITIES: Severity[] = ['error', 'warning', 'note'];

type Seen = Sighting & { profile: BiosProfile };

/** One finding for each cause, whichever profiles showed it. */
export function findingsOf(launch: Launch, boots: readonly Boot[]): Finding[] {
  const byCause = groupBy(
    sightingsOf(launch, boots),
    ({ code, cause, at }) => `${code} ${cause ?? placeKey(at.site)}`,
  );
  const findings = byCause.map((group) => toFinding(launch, withTellingProfiles(group), boots.length));
  // Several unset registers on one line make one finding.
  const byPlace = groupBy(findings, ({ code, severity, address, line, file, profiles }) =>
    [code, severity, file, line ?? address, code === 'outcome-differs' ? profiles[0] : ''].join(' '),
  );
  return byPlace
    .map(joined)
    .sort(
      (a, b) =>
        SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
        a.file.localeCompare(b.file) ||
        (a.line ?? a.address) - (b.line ?? b.address),
    );
}

function sightingsOf(launch: Launch, boots: readonly Boot[]): Seen[] {
  const all = boots.flatMap(({ finished }) => finished ?? []);
  const [baseline] = all;
  let inBaseline: Sighting[] = [];
  return boots.flatMap(({ profile, finished: own, rules }) => {
    const found = judgeDisk(launch, profile);
    if (own) {
      const comparison = { own, baseline, all };
      const seen = [...rules.flatMap((rule) => rule.conclude(comparison)), ...crashOf(comparison)];
      const causes = withoutEffects(seen, inBaseline);
      if (own === baseline) inBaseline = causes;
      const isExplained = [...causes, ...inBaseline].some(
        ({ derails, at }) => derails && at.site.isUnderTest,
      );
      found.push(...causes, ...(isExplained ? [] : differenceOf(comparison)));
    }
    return found.filter(({ at }) => at.site.isUnderTest).map((sighting) => ({ ...sighting, profile }));
  });
}

/** Once a run has gone wrong, what else it does wrong counts only if the baseline does it too. */
function withoutEffects(sightings: Sighting[], inBaseline: readonly Sighting[]): Sighting[] {
  const inOrder = sightings.toSorted((a, b) => a.at.steps - b.at.steps);
  const first = inOrder.findIndex(({ derails }) => derails);
  if (first < 0) return inOrder;
  const isAlike = (a: Sighting, b: Sighting): boolean =>
    a.code === b.code && a.at.site.address === b.at.site.address;
  return inOrder.filter(
    (each, index) => index <= first || [inOrder[first], ...inBaseline].some((other) => isAlike(each, other)),
  );
}

const placeKey = ({ image, offset, address }: Sighting['at']['site']): string =>
  image ? `${image.path} ${offset}` : `${address}`;

/** An unset register is unset on every profile, but does harm where it holds junk. */
function withTellingProfiles(group: Seen[]): Seen[] {
  const dirty = group.filter(
    ({ code, profile }) => code === 'uninitialized-register' && profile.dirtyRegisters,
  );
  return dirty.length > 0 ? dirty : group;
}

function toFinding({ attributes }: Launch, group: Seen[], profileCount: number): Finding {
  const [{ code, severity, at, message, fix, profile }] = group;
  const { image, entry, address, offset = 0 } = at.site;
  const syntax = entry?.syntax ?? 'att';
  const text: CodeText = CODES[code];
  return {
    code,
    severity,
    file:
      entry?.location.file ?? image?.path ?? attributes.disk ?? attributes.program ?? attributes.cdrom ?? '',
    line: entry?.location.line,
    column: entry?.location.column,
    function: entry?.compiled && functionOf(image?.debugInfo, entry, offset),
    expandedFrom: entry?.expandedFrom ?? [],
    address,
    profiles: [...new Set(group.map((each) => each.profile.name))],
    message,
    machines: text.machines ?? (group.length * 2 > profileCount ? 'any PC' : profile.foundOn),
    fix: fixIn(syntax, fix ?? text.fix),
    syntax,
    steps: Object.fromEntries(group.toReversed().map((each) => [each.profile.name, each.at.steps])),
  };
}

function joined(group: Finding[]): Finding {
  if (group[0].code !== 'uninitialized-register') {
    const steps = Object.fromEntries(group.toReversed().flatMap((each) => Object.entries(each.steps)));
    return { ...group[0], steps, profiles: [...new Set(group.flatMap(({ profiles }) => profiles))] };
  }
  const mostTelling = group.reduce((a, b) => (b.profiles.length < a.profiles.length ? b : a));
  const join = (key: 'message' | 'fix'): string => [...new Set(group.map((each) => each[key]))].join(' ');
  return { ...mostTelling, message: join('message'), fix: join('fix') };
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}
