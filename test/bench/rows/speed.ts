import { beside, figure, interleave, timed } from '../measure';
import { Editor } from '../tools/bootscope';
import { startBochs, startQemu, startV86 } from '../tools/peers';
import { using } from '../tools/process';
import { sourceOf, verify, WORKLOADS, writeFloppy } from '../workloads';

async function measureSpeed({ name, instructions, checksum }, scratch) {
  const floppy = writeFloppy(sourceOf(name), scratch);
  const rate = (milliseconds) => instructions / milliseconds / 1000;
  const inPeer = (start) => () =>
    using(start(floppy, scratch), async (peer) => {
      await peer.waitFor(/^S\r?\n/m);
      return rate(
        await timed(async () => verify('the checksum', (await peer.waitFor(/=([\dA-F]{8})/))[1], checksum)),
      );
    });
  const inBootscope = () =>
    using(Editor.cold(), async (editor) => {
      await editor.launch({ program: sourceOf(name), layout: 'floppy' });
      await editor.breakAt('halt');
      const milliseconds = await timed(() => editor.move('continue'));
      verify('the checksum', /=([\dA-F]{8})/.exec(editor.output)?.[1], checksum);
      return rate(milliseconds);
    });

  const { ours, ...peers } = await interleave(3, {
    ours: inBootscope,
    Bochs: inPeer(startBochs),
    v86: inPeer(startV86),
    QEMU: inPeer(startQemu),
  });
  return {
    measure: `\`${name}.s\`, million instructions a second`,
    ours: figure(ours),
    peers: Object.entries(peers).map(([peer, theirs]) => beside(peer, theirs, ours)),
  };
}

export const SPEED_ROWS = Object.fromEntries(
  WORKLOADS.map((workload) => [workload.name, (scratch) => measureSpeed(workload, scratch)]),
);
