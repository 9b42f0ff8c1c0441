import { realpathSync, statSync } from 'node:fs';

/** The same under any name: through links, or in another case. Undefined if there is no such file. */
export function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    // Some network file systems give every file the number 0.
    return ino === 0n ? realpathSync.native(path) : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}
