import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beside, figure, interleave, timed } from '../measure';
import { Editor } from '../tools/bootscope';
import { QemuWithGdb, recordInQemu } from '../tools/peers';
import { using } from '../tools/process';
import { sourceOf, verify, WORKLOAD_FOLDER, writeFloppy } from '../workloads';

const CRC = sourceOf('crc');
/** In crc.s, ESI counts the bytes down, and each passes the label `bit` eight times. */
const CRC_BYTES = 5_000_000;
const CRC_BIT_ADDRESS = 0x7c2e;
const STEPS = 2000;

const debugging = (program, use) =>
  using(Editor.cold(), async (editor) => {
    await editor.launch({ program, layout: 'floppy' });
    return use(editor);
  });

const inGdb = (floppy, scratch, use) =>
  using(QemuWithGdb.booting(floppy, scratch), async (gdb) => {
    await gdb.runToBootSector();
    return use(gdb);
  });

async function pauseDuring(editor, command) {
  await editor.request(command);
  // Short enough that three rounds end before the workload does.
  await sleep(40);
  return timed(async () => verify('the reason for the stop', (await editor.move('pause')).reason, 'pause'));
}

export const DEBUGGING_ROWS = {
  async step(scratch) {
    const floppy = writeFloppy(CRC, scratch);
    const rate = (milliseconds) => (STEPS * 1000) / milliseconds;
    const results = new Set();
    const { ours, theirs } = await interleave(3, {
      ours: () =>
        debugging(CRC, async (editor) => {
          await editor.breakAt('bit');
          await editor.move('continue');
          const milliseconds = await timed(async () => {
            for (let step = 0; step < STEPS; step++) await editor.move('stepIn');
          });
          results.add(await editor.evaluate('eax'));
          return rate(milliseconds);
        }),
      theirs: () =>
        inGdb(floppy, scratch, async (gdb) => {
          await gdb.run(`tbreak *${CRC_BIT_ADDRESS}`, 'continue');
          const milliseconds = await timed(() => gdb.run(`stepi ${STEPS}`));
          results.add(await gdb.register('eax'));
          return rate(milliseconds);
        }),
    });
    verify('the number of different results', results.size, 1);
    return {
      measure: 'Single steps a second, through the protocol',
      ours: figure(ours),
      peers: [beside('GDB', theirs, ours)],
    };
  },

  async condition(scratch) {
    const floppy = writeFloppy(CRC, scratch);
    const counterAfter = (hits) => CRC_BYTES - hits / 8;
    const [ourHits, theirHits] = [8_000_000, 1600];
    const { ours, theirs } = await interleave(3, {
      ours: () =>
        debugging(CRC, async (editor) => {
          await editor.breakAt('bit', `%esi == ${counterAfter(ourHits)}`);
          const milliseconds = await timed(() => editor.move('continue'));
          verify('ESI', await editor.evaluate('esi'), counterAfter(ourHits));
          return (ourHits * 1000) / milliseconds;
        }),
      theirs: () =>
        inGdb(floppy, scratch, async (gdb) => {
          await gdb.run(`break *${CRC_BIT_ADDRESS} if $esi == ${counterAfter(theirHits)}`);
          const milliseconds = await timed(() => gdb.run('continue'));
          verify('ESI', await gdb.register('esi'), counterAfter(theirHits));
          return (theirHits * 1000) / milliseconds;
        }),
    });
    return {
      measure: 'False conditional breakpoint, hits a second',
      ours: figure(ours),
      peers: [beside('GDB', theirs, ours)],
    };
  },

  async back(scratch) {
    const replay = await recordInQemu(writeFloppy(CRC, scratch), scratch);
    const { ours, theirs } = await interleave(3, {
      ours: () =>
        debugging(CRC, async (editor) => {
          await editor.breakAt('done');
          await editor.move('continue');
          const result = await editor.evaluate('eax');
          const milliseconds = await timed(() => editor.move('stepBack'));
          verify('EAX before the last `not`', await editor.evaluate('eax'), ~result >>> 0);
          return milliseconds;
        }),
      theirs: () =>
        using(new QemuWithGdb(replay, scratch), async (gdb) => {
          await gdb.connect();
          await gdb.run('monitor replay_break 200000000', 'continue');
          const milliseconds = await timed(() => gdb.run('reverse-stepi'));
          gdb.gdb.type('monitor info replay');
          verify("QEMU's position", (await gdb.gdb.waitFor(/count = (\d+)\s/))[1], '199999999');
          return milliseconds;
        }),
    });
    return {
      measure: 'Step Back, 200 million instructions in, ms',
      ours: figure(ours),
      peers: [beside('QEMU with GDB and one snapshot', theirs, ours)],
    };
  },

  pause: () =>
    debugging(CRC, async (editor) => {
      const [forwards, backwards] = [[], []];
      await editor.breakAt('done');
      for (let round = 0; round < 3; round++) forwards.push(await pauseDuring(editor, 'continue'));
      await editor.move('continue');
      await editor.breakAt('bit', `%esi > ${CRC_BYTES}`);
      for (let round = 0; round < 3; round++) backwards.push(await pauseDuring(editor, 'reverseContinue'));
      const worst = [Math.max(...forwards), Math.max(...backwards)];
      return {
        measure: 'Pause in a hot loop, and in a reverse search, worst ms',
        ours: worst.map(figure).join(', '),
      };
    }),

  memory(scratch) {
    const program = join(scratch, 'endless-sieve.s');
    writeFileSync(program, readFileSync(sourceOf('sieve'), 'utf8').replace(/^\s+END$/m, 'lap: jmp body\n$&'));
    copyFileSync(join(WORKLOAD_FOLDER, 'common.inc'), join(scratch, 'common.inc'));
    return debugging(program, async (editor) => {
      await editor.breakAt('lap');
      const sizes = [];
      for (let lap = 0; lap < 10; lap++) {
        await editor.move('continue');
        verify('the checksum', await editor.evaluate('eax'), 0x67b642aa);
        sizes.push(editor.residentMegabytes());
      }
      const [halfway, last] = [sizes[4], sizes[9]];
      return {
        measure: 'Resident memory after 2 billion instructions, MB',
        ours: figure(last),
        peers: [beside('after 1 billion', halfway, last)],
      };
    });
  },
};
