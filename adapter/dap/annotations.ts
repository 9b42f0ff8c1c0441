// What an editor draws in a source while the machine is stopped, on the lines that the file has now.
import { isSamePath } from '../common/paths';
import type { DebugRun, InlineValue, LineCount } from '../debugger';
import { callFrames } from '../debugger/inspect/frames';
import { Sources } from './sources';

const LONGEST_QUOTE = 40;

export function inlineValuesIn(run: DebugRun, sources: Sources, clientPath: string): InlineValue[] {
  const file = sources.launchedPath(clientPath);
  const values = new Map<number, string>();
  for (const { line, text } of run.inlineValues(file)) {
    // What a line did says nothing about the text that has replaced it.
    if (sources.textBeforeEdit({ file, line }) === undefined)
      values.set(sources.toClient({ file, line }).line, text);
  }
  const here = run.running ? undefined : callFrames(run, run.macroLevel).at(0)?.location;
  const before = here && isSamePath(here.file, file) ? sources.textBeforeEdit(here) : undefined;
  if (here && before !== undefined) {
    const quote = before.trim().replace(/\s+/g, ' ').slice(0, LONGEST_QUOTE);
    values.set(sources.toClient(here).line, `edited: still runs ${quote}`);
  }
  return [...values].map(([line, text]) => ({ line, text }));
}

export async function lineCountsOf(run: DebugRun, sources: Sources): Promise<LineCount[]> {
  const counts = await run.lineCounts();
  sources.refresh();
  return counts
    .filter((count) => sources.textBeforeEdit(count) === undefined)
    .map((count) => ({ ...count, ...sources.toClient(count) }));
}
