import { expect, it } from 'vitest';
import { inGdb } from '../../../support/gdb';
import { describeWith } from '../../../support/oracles';
import { BUILDS, debugC } from './support';

const SOURCE = `
#define APART __attribute__((noinline))
struct point { short x, y; };
struct shape { struct point corner; unsigned kind : 4, sides : 12; long long area; };
volatile int sink, seed = 7;
static int calls;
APART void stop(int mark) { sink = mark; __asm__ volatile("" ::: "eax", "ecx", "edx", "memory"); }
static inline __attribute__((always_inline)) int scaled(int by, int amount) {
  int product = by * amount;
  stop(product);
  return product + by + sink;
}
static APART int walk(int depth, struct shape *shape, char tag) {
  static int deepest;
  int here = depth * seed;
  long long total = shape->area + here;
  calls++;
  if (depth > deepest) deepest = depth;
  if (depth < 3) here += walk(depth + 1, shape, tag + 1);
  else for (int round = 0; round < seed; round++) here += scaled(round + 2, here);
  stop(here);
  return here + depth + tag + (total >> 33) + (int)total;
}
APART int measure(struct point at, unsigned count, const char *label) {
  struct shape shape = { at, 3, count, 0x123456789 };
  int sizes[3] = { seed, seed + 1, seed + 2 };
  int result = walk(1, &shape, label[0]);
  stop(sizes[result % 3]);
  return result + at.x * at.y + count + label[1];
}
int main(void) {
  struct point origin = { -seed, seed };
  int answer = measure(origin, seed * 100, "box");
  stop(answer);
  return answer;
}`;

const WALK = ['depth', 'tag', 'here', 'total', 'deepest', 'calls', 'shape->sides', 'shape->corner.x'];
const EXPRESSIONS = {
  stop: ['mark'],
  scaled: ['by', 'amount', 'product'],
  walk: WALK,
  measure: ['at.x', 'at.y', 'count', 'label[2]', 'shape.kind', 'shape.area', 'sizes[2]'],
  main: ['origin.x', 'origin.y'],
};
const FRAMES = ['stop', 'scaled', 'walk', 'walk', 'walk', 'measure', 'main'];
const leadingNumber = (text) => /^(?:\$\d+ = )?(-?\d+)/.exec(text)?.[1];

describeWith(['gnu', 'clang', 'gdb', 'qemu'], 'variables in every frame', () => {
  it.each(BUILDS)('agree with GDB for $compiler $level', async (build) => {
    const client = await debugC({ 'main.c': SOURCE }, build);
    const asked = FRAMES.flatMap((name, frame) => EXPRESSIONS[name].map((text) => ({ frame, text })));
    const commands = asked.map(({ frame, text }) => `frame apply level ${frame} -q -s print ${text}`);
    const answers = inGdb(client.program, [
      'set backtrace past-main',
      'hbreak stop',
      'continue',
      'continue',
      ...commands,
    ]);

    await client.request('setFunctionBreakpoints', { breakpoints: [{ name: 'stop', hitCondition: '2' }] });
    await client.move('continue');
    expect((await client.frames()).slice(0, 7).map(({ name }) => name.split(' ')[0])).toEqual(FRAMES);
    const compared = [];
    for (const [index, { frame, text }] of asked.entries()) {
      const theirs = leadingNumber(answers[index + 4]);
      if (theirs === undefined) continue;
      const ours = await client.show(text, frame).catch((error) => error.message);
      compared.push([`${frame} ${text} ${leadingNumber(ours) ?? ours}`, `${frame} ${text} ${theirs}`]);
    }
    expect(compared.map(([ours]) => ours)).toEqual(compared.map(([, theirs]) => theirs));
    expect(compared.length).toBeGreaterThanOrEqual(build.level === '-O0' ? asked.length : 20);
  });

  // What GDB gives up on is checked against the same program without optimisation.
  it.each(BUILDS.filter(({ level }) => level !== '-O0'))(
    'are true or said to be missing, at each call, for $compiler $level',
    async (build) => {
      const flags = [...build.flags, '-fno-optimize-sibling-calls'];
      const [plain, optimised] = [
        await debugC({ 'main.c': SOURCE }),
        await debugC({ 'main.c': SOURCE }, { ...build, flags }),
      ];
      let known = 0;
      for (let visit = 0; visit < 7; visit++) {
        for (const client of [plain, optimised]) await client.runToFunction('stop');
        for (const [frame, name] of FRAMES.entries()) {
          for (const text of EXPRESSIONS[name]) {
            const shown = await optimised.show(text, frame).catch((error) => `<${error.message}>`);
            if (shown.startsWith('<')) continue;
            const truth = await plain.show(text, frame);
            expect([frame, text, leadingNumber(shown)]).toEqual([frame, text, leadingNumber(truth)]);
            known++;
          }
        }
      }
      expect(known).toBeGreaterThan(7 * 20);
    },
  );
});
