import { onTestFinished } from 'vitest';
import { DebugRun } from '../../../adapter/debugger';
import { Views } from '../../../adapter/views';
import { EXAMPLE_BOOT1, launchFile, launchSource } from '../../support/launch';

/** `*07 83` as the `partitions` attribute. */
export const table = (text) =>
  text.split(' ').map((word) => ({ type: `0x${word.replace('*', '')}`, active: word.startsWith('*') }));

/** A watched run, stopped at the program's entry. */
export async function watch(launch, options = {}) {
  const run = new DebugRun(launch, { realTime: false, ...options });
  const views = new Views(run);
  onTestFinished(() => run.close().then(() => launch.disk.close()));
  await run.start();
  const symbol = (name) => launch.images[0].debugInfo.symbols.find((each) => each.name === name);
  return {
    run,
    views,
    symbol,
    runTo: (place) => run.runTo(typeof place === 'string' ? symbol(place).value : place),
    forward: (steps) => run.travelTo(run.machine.steps + steps),
  };
}

export const watchBoot1 = (attributes, options) => watch(launchFile(EXAMPLE_BOOT1, attributes), options);

/** A boot sector around `body`, with flat segments and a stack. */
export const watchSector = (body, attributes = {}) =>
  watch(
    launchSource(
      `.code16
start: xor %ax,%ax; mov %ax,%ds; mov %ax,%es; mov %ax,%ss; mov $0x7c00,%sp; cld
${body}
end: cli; hlt
.org 510; .word 0xaa55
`,
      attributes,
    ),
  );

export const trailOf = (scan) =>
  scan.trail.map(({ pass, entry, text }) => `pass ${pass}, entry ${entry}: ${text}`);
