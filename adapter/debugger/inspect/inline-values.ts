import type { Registers } from '../../../emulator';
import { littleEndian } from '../../common/bytes';
import { hex } from '../../common/format';
import { isSamePath } from '../../common/paths';
import { chainOf, type SourceLocation } from '../../program/debug-info';
import { isInBios, outsideBios } from '../../x86/linear-memory';
import { FLAGS, GENERAL_NAMES, SEGMENT_NAMES } from '../../x86/registers';
import { CHECKPOINT_INTERVAL } from '../time/history';
import type { ReversibleMachine } from '../time/reversible-machine';
import { forecast } from './forecast';
import { patchesNearby } from './patches';

export interface InlineValue {
  line: number;
  text: string;
}

/** What one visit to a line did. */
interface Effect {
  address: number;
  chain: SourceLocation[];
  before: Registers;
  after: Registers;
  store?: string;
}

const STEPS_BACK = 24;
const MOST_LINES = 6;
/** Replaying more than this would hold up the editor. */
const LONGEST_REPLAY = 2 * CHECKPOINT_INTERVAL;
const WORTH_A_CHECKPOINT = 8192;

/** What the last few lines changed, and what the next is about to do. */
export function inlineValues(target: ReversibleMachine, file: string, macroLevel: number): InlineValue[] {
  const { machine, sourceMap } = target;
  const lineIn = (chain: SourceLocation[]) => chain.findLast((place) => isSamePath(place.file, file))?.line;
  const texts = new Map<number | undefined, string | undefined>();
  for (const effect of recentEffects(target)) {
    const line = lineIn(effect.chain);
    texts.delete(line);
    texts.set(line, describe(effect));
  }
  const next = machine.cpu.halted ? undefined : sourceMap.locate(machine.cpu.linearPc);
  if (next && !next.entry.compiled) {
    // What this line did on its last visit would read as what it is doing now.
    const line = lineIn(chainOf(next.entry).slice(0, macroLevel + 1));
    texts.delete(line);
    texts.set(line, forecast(machine));
  }
  const values = new Map([...texts].filter(([line, text]) => line && text).slice(-MOST_LINES));
  for (const { entry, text } of patchesNearby(target)) {
    const line = lineIn(chainOf(entry));
    values.set(line, [text, values.get(line)].filter(Boolean).join(' · '));
  }
  return [...values].flatMap(([line, text]) => (line && text ? { line, text } : []));
}

/** Replays the last few steps and returns to the present, all in one turn. */
function recentEffects({ machine, history, sourceMap }: ReversibleMachine): Effect[] {
  const now = machine.steps;
  const start = Math.max(0, now - STEPS_BACK);
  const distance = start - history.lastCheckpointBy(start);
  if (distance > LONGEST_REPLAY) return [];
  const present = history.bookmark();
  history.approach(start);
  while (machine.steps < start) history.run(start - machine.steps);
  if (distance > WORTH_A_CHECKPOINT) history.checkpoint();

  const effects: Effect[] = [];
  let store: string | undefined;
  const unwatch = machine.memory.watch({
    ...{ address: 0, length: machine.memory.size, read: false, write: true },
    onAccess: ({ address, length, after }) => {
      store = length <= 4 ? `[${hex(address)}]=${hex(littleEndian(after), length * 2)}` : undefined;
    },
  });
  while (machine.steps < now) {
    const address = outsideBios(machine, machine.cpu.linearPc);
    const isGuest = !isInBios(machine);
    const located = sourceMap.locate(address);
    const before = machine.cpu.registers();
    store = undefined;
    history.run(1);
    const after = machine.cpu.registers();
    // What a push or a call stores is in the Stack view.
    if (!isGuest || after.esp !== before.esp) store = undefined;
    const last = effects.at(-1);
    if (last?.address === address) Object.assign(last, { after, store: undefined });
    // A line of C is many instructions, and the last one's registers say nothing about it.
    else if (located && isGuest && !located.entry.compiled)
      effects.push({ address, chain: chainOf(located.entry), before, after, store });
  }
  unwatch();
  history.restore(present);
  return effects;
}

function describe({ before, after, store }: Effect): string {
  const general = GENERAL_NAMES.flatMap((name) => {
    const value = after[`e${name}`];
    const changed = value ^ before[`e${name}`];
    if (changed === 0) return [];
    return changed >>> 16 ? `e${name}=${hex(value, 8)}` : `${name}=${hex(value & 0xffff, 4)}`;
  });
  const segments = SEGMENT_NAMES.filter((name) => before[name] !== after[name]);
  // Parity and the half carry change with most arithmetic, and boot code hardly ever reads them.
  const flags = FLAGS.filter(
    ({ name, shift, width }) =>
      width === 1 && name !== 'PF' && name !== 'AF' && ((before.eflags ^ after.eflags) >>> shift) & 1,
  );
  return [
    ...general,
    ...segments.map((name) => `${name}=${hex(after[name], 4)}`),
    ...(store ? [store] : []),
    ...flags.map(({ name, shift }) => `${name}=${(after.eflags >>> shift) & 1}`),
  ].join(' ');
}
