import { diffArrays } from 'diff';

/** A text that differs by more lines than this is another file, and comparing it would hold up the editor. */
const MOST_CHANGED_LINES = 1000;

/** Pairs the lines of a source as it was launched with those that it has now. Lines count from 1. */
export class LineChanges {
  /** For each launched line, its place now; for a deleted one, the line that took its place. */
  private readonly places: number[] = [];
  private readonly origins = new Map<number, number>();
  private readonly changed = new Set<number>();

  constructor(launched: readonly string[], current: readonly string[]) {
    const withoutSpacing = (lines: readonly string[]) =>
      lines.map((line) => line.trim().replace(/\s+/g, ' '));
    const parts = diffArrays(withoutSpacing(launched), withoutSpacing(current), {
      maxEditLength: MOST_CHANGED_LINES,
    }) ?? [
      { removed: true, added: false, value: [...launched] },
      { removed: false, added: true, value: [...current] },
    ];
    let line = 1;
    let removed: string[] = [];
    for (const part of parts) {
      if (part.removed) {
        removed = part.value;
        continue;
      }
      this.noteReplaced(removed, part.added ? part.value : [], line);
      removed = [];
      if (!part.added)
        part.value.forEach((_, index) => this.origins.set(line + index, this.places.push(line + index)));
      line += part.value.length;
    }
    this.noteReplaced(removed, [], Math.max(1, line - 1));
  }

  now(launchedLine: number): number {
    return this.places.at(launchedLine - 1) ?? launchedLine;
  }

  /** Undefined for a line that was added. */
  atLaunch(line: number): number | undefined {
    return this.origins.get(line);
  }

  /** Whether the line was edited or deleted. */
  isChanged(launchedLine: number): boolean {
    return this.changed.has(launchedLine);
  }

  /** An edited line is taken to be the most similar of those that stand in its place, from `first` on. */
  private noteReplaced(removed: readonly string[], added: readonly string[], first: number): void {
    let next = 0;
    removed.forEach((text, index) => {
      const spare = Math.max(0, added.length - next - (removed.length - index));
      const candidates = added.slice(next, next + spare + 1);
      const scores = candidates.map((candidate) => sharedWords(text, candidate));
      if (candidates.length > 0) next += scores.indexOf(Math.max(...scores));
      const launchedLine = this.places.push(first + next);
      this.changed.add(launchedLine);
      if (candidates.length > 0) this.origins.set(first + next++, launchedLine);
    });
  }
}

function sharedWords(a: string, b: string): number {
  const words = new Set(a.match(/\w+/g));
  return b.match(/\w+/g)?.filter((word) => words.has(word)).length ?? 0;
}
