import { buildSync } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { compileDisk } from '../../support/compiled';
import { describeWith } from '../../support/oracles';
import { SAMPLE } from './sample';

const SEED = process.env.FUZZ_SEED ?? '1';
const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
/** The intact files need a few MB and milliseconds. A process of its own makes running away a failure, not a hang. */
const [HEAP_MB, PATIENCE_MS] = [200, 100_000 * SCALE];

describeWith(['gnu', 'clang'], 'a damaged file', () => {
  it.each([
    ['gcc', '-gdwarf-5 -O2', 'kernel.elf'],
    ['gcc', '-gdwarf-2 -O1 -fasynchronous-unwind-tables', 'kernel.elf'],
    ['gcc', '-gdwarf-4 -Os -gz -fdebug-types-section', 'kernel.elf'],
    ['clang', '-gdwarf-5 -O2', 'kernel.elf'],
    ['gcc', '-g -O1', 'main.o'],
  ])('from %s %s (%s) is refused by name, or read as far as it goes', (compiler, flags, name) => {
    const linkFlags = flags.includes('-gz') ? ['--compress-debug-sections=zlib'] : [];
    const { folder, disk, path } = compileDisk(SAMPLE, { compiler, flags: flags.split(' '), linkFlags });
    const entry = fileURLToPath(new URL('damage.ts', import.meta.url));
    const outfile = join(folder, 'damage.cjs');
    buildSync({ entryPoints: [entry], outfile, bundle: true, platform: 'node', external: ['iced-x86'] });
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [`--max-old-space-size=${HEAP_MB}`, outfile, path(name), disk, SEED, String(300 * SCALE)],
      {
        encoding: 'utf8',
        timeout: PATIENCE_MS,
        env: { NODE_PATH: fileURLToPath(new URL('../../../node_modules', import.meta.url)) },
      },
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    const { refused, withLines } = JSON.parse(stdout);
    expect(refused).toBeGreaterThan(0);
    expect(withLines).toBeGreaterThan(100);
  });
});
