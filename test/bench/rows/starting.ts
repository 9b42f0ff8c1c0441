import { copyFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { beside, figure, interleave } from '../measure';
import { Editor } from '../tools/bootscope';
import { QemuWithGdb, startBochs } from '../tools/peers';
import { using } from '../tools/process';
import { BOOT1, verify, writeFloppy } from '../workloads';

const ROUNDS = 7;

/** From before `open` until `reachStop` is done. */
function timeToStop(open, reachStop, confirm = async () => {}) {
  const start = performance.now();
  return using(open(), async (tool) => {
    await reachStop(tool);
    const elapsed = performance.now() - start;
    await confirm(tool);
    return elapsed;
  });
}

const launching = (open, attributes) => () =>
  timeToStop(
    open,
    (editor) => editor.launch(attributes),
    async (editor) => verify('IP', await editor.evaluate('ip'), 0x7c00),
  );

export const STARTING_ROWS = {
  async cold(scratch) {
    const floppy = writeFloppy(BOOT1, scratch);
    const { ours, ...peers } = await interleave(ROUNDS, {
      ours: launching(Editor.cold, { program: BOOT1 }),
      Bochs: () =>
        timeToStop(
          () => startBochs(floppy, scratch, ['lb 0x7c00', 'c']),
          (bochs) => bochs.waitFor(/Breakpoint 1, 0x0*7c00/),
        ),
      'QEMU with GDB': () =>
        timeToStop(
          () => QemuWithGdb.booting(floppy, scratch),
          (gdb) => gdb.runToBootSector(),
          async (gdb) => verify('IP', await gdb.register('eip'), 0x7c00),
        ),
    });
    return {
      measure: 'From starting `bootscope dap` to the first stop on boot1, ms',
      ours: figure(ours),
      peers: Object.entries(peers).map(([peer, theirs]) => beside(peer, theirs, ours)),
    };
  },

  async launch() {
    const { ours } = await interleave(ROUNDS, { ours: launching(Editor.inline, { program: BOOT1 }) });
    return { measure: 'The same launch in a process that is already running, ms', ours: figure(ours) };
  },

  async sparse(scratch) {
    const floppy = writeFloppy(BOOT1, scratch);
    const diskOf = (bytes) => {
      const disk = join(scratch, `${bytes}.img`);
      copyFileSync(floppy, disk);
      truncateSync(disk, bytes);
      return launching(Editor.cold, { disk });
    };
    const { large, small } = await interleave(ROUNDS, {
      large: diskOf(100 * 2 ** 30),
      small: diskOf(8 * 2 ** 20),
    });
    return {
      measure: 'Cold launch of a sparse 100 GiB disk, ms',
      ours: figure(large),
      peers: [beside('an 8 MiB disk', small, large)],
    };
  },
};
