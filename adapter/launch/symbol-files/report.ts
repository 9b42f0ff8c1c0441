import { baseName } from '../../common/paths';
import { remember } from '../../program/lazy';

const MOST_NAMES = 4;

/** Such as `kernel, _cat, _echo and 14 more`. */
function listOf(paths: readonly string[]): string {
  const names = [...new Set(paths.map(baseName))];
  const shown =
    names.length > MOST_NAMES
      ? [...names.slice(0, MOST_NAMES - 1), `${names.length - MOST_NAMES + 1} more`]
      : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown[0];
}

/** Gathers the files that the same thing is to be said of, so that a hundred of them take one note. */
export class Report {
  private readonly subjects = new Map<string, string[]>();

  used(path: string): void {
    this.add('Source and symbols come from @.', path);
  }

  stale(path: string): void {
    this.add(
      'The image holds another build than @, so no source is shown from there. Build both again.',
      path,
    );
  }

  unseen(path: string): void {
    this.add(
      'The code of @ was not found in the image. Its source is shown only if the same bytes turn up in memory.',
      path,
    );
  }

  absent(path: string): void {
    this.add('The code of @ was not found in the image, so no source is shown from there.', path);
  }

  damaged(path: string, damage: string): void {
    this.add(`@ is damaged: ${damage}. The rest is used.`, path);
  }

  advise(path: string, advice: string | undefined): void {
    if (advice) this.add(`In @ ${advice}`, path);
  }

  get notes(): string[] {
    return [...this.subjects].map(([sentence, paths]) => sentence.replace('@', () => listOf(paths)));
  }

  private add(sentence: string, path: string): void {
    remember(this.subjects, sentence, () => []).push(path);
  }
}
