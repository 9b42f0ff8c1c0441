import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkLaunch } from '../../../adapter/check';
import { prepareLaunch, readAttributes } from '../../../adapter/launch';
import { beside, figure } from '../measure';
import { Editor, host } from '../tools/bootscope';
import { using } from '../tools/process';
import { BOOT1, verify } from '../workloads';

const ROUNDS = 100;
const EARLY_ROUNDS = 50;

/** Private writable memory, touched or not: what Windows would have to commit. */
const committedMegabytes = (pid) =>
  (Number(/^VmData:\s*(\d+) kB/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) / 1e6;

async function peakOverRounds(rounds, pid, doRound) {
  const sizes = [];
  for (let round = 0; round < ROUNDS; round++) {
    await doRound(round);
    sizes.push(committedMegabytes(pid));
  }
  const [early, peak] = [Math.max(...sizes.slice(0, EARLY_ROUNDS)), Math.max(...sizes)];
  return {
    measure: `Most private memory during ${ROUNDS} ${rounds}, MB`,
    ours: figure(peak),
    peers: [beside(`during the first ${EARLY_ROUNDS}`, early, peak)],
  };
}

export const REUSE_ROWS = {
  /** As in the editor, an edit starts a check, and may overtake the one before it. */
  edits(scratch) {
    const program = join(scratch, 'edited.s');
    return peakOverRounds('edits, each checked again', process.pid, async (round) => {
      writeFileSync(program, `.code16\nmov $${round},%ax\nmov (%bx),%ax\ncli; hlt\n.org 510\n.word 0xaa55\n`);
      const launch = prepareLaunch(readAttributes({ program }, scratch), host);
      const overtaken = new AbortController();
      const onProfile = (_, index) => index === 3 && overtaken.abort();
      const ending = await checkLaunch(launch, { host, signal: overtaken.signal, onProfile }).catch(
        (error) => error,
      );
      verify('how the overtaken check ended', ending.name, 'AbortError');
      const { findings } = await checkLaunch(launch, { host });
      verify('the first finding', findings[0].code, 'uninitialized-register');
      launch.disk.close();
    });
  },

  restarts: () =>
    using(Editor.cold(), async (editor) => {
      await editor.launch({ program: BOOT1 });
      return peakOverRounds('restarts of boot1', editor.child.pid, async () => {
        await editor.move('restart');
        verify('IP', await editor.evaluate('ip'), 0x7c00);
      });
    }),
};
