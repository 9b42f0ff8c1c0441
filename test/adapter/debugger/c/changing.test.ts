import { expect, it } from 'vitest';
import { describeWith } from '../../../support/oracles';
import { debugC } from './support';

const SOURCE = `
enum state { IDLE, BUSY };
struct task { unsigned ready : 1; int nice : 4; unsigned rest : 20; long long time; char name[8]; enum state state; };
struct task tasks[2], *current = &tasks[1];
volatile int result, seed = 3;
float ratio; long double wide;
__attribute__((noinline)) int step(int round) {
  volatile int local = round;
  current->nice = -round;
  current->rest = 7; // neighbour
  local += 100;
  return local; // end of step
}
__attribute__((noinline)) void reuse(void) { volatile int junk[8] = { 1, 2, 3, 4, 5, 6, 7, 8 }; }
int main(void) {
  int sum = seed;
  current->time = 5;
  for (int round = 1; round <= 4; round++) {
    sum += step(round); // in the loop
    reuse();
  }
  result = sum + current->nice * 1000; // after the loop
  return 0;
}`;

async function stoppedAt(fragment, options) {
  const client = await debugC({ 'main.c': SOURCE }, options);
  await client.runTo(fragment);
  return client;
}

async function watchData(client, args, more = {}) {
  const { dataId, description } = await client.request('dataBreakpointInfo', args);
  if (!dataId) throw new Error(description);
  const [{ verified, message }] = (
    await client.request('setDataBreakpoints', { breakpoints: [{ dataId, ...more }] })
  ).breakpoints;
  if (!verified) throw new Error(message);
}

async function stopTexts(client) {
  const texts = [];
  for (
    let stop = await client.move('continue');
    stop.reason === 'data breakpoint';
    stop = await client.move('continue')
  ) {
    texts.push(stop.text);
  }
  return texts;
}

describeWith(['gnu', 'clang'], 'setting C variables', () => {
  it('changes what the program goes on to compute, in an outer frame too', async () => {
    const client = await stoppedAt('// end of step');
    const set = async (parent, name, value) =>
      (await client.request('setVariable', { variablesReference: parent.variablesReference, name, value }))
        .value;
    expect(await set(await client.scope('Locals'), 'local', 'round * 20')).toBe('20');
    expect(await set(await client.scope('Locals', 1), 'round', '4')).toBe('4');
    const current = await client.watch('current');
    expect(await set(current, 'nice', '-8')).toBe('-8');
    expect(await set(current, 'rest', '66 (0x42)')).toBe('66 (0x42)');
    expect(await set(current, 'state', 'BUSY')).toBe('BUSY (1)');
    expect(await set(current, 'name', '"init"')).toBe('"init"');
    expect(await set(await client.watch('current->name'), '[0]', "'u'")).toBe("117 'u'");
    expect(await client.show('*current')).toBe(
      '{ready = 0, nice = -8, rest = 66, time = 5, name = "unit", state = BUSY}',
    );
    await client.runTo('return 0');
    expect(await client.show('result')).toBe(String(3 + 20 - 8000));
  });

  it('takes assignments in the console, and replays them', async () => {
    const client = await stoppedAt('// after the loop');
    const lines = [
      'sum = 1',
      'sum <<= 4',
      'sum++',
      'ratio = 1 / 4.0',
      'wide = -ratio * 3',
      'tasks[0] = *current',
      'tasks[0].time -= 1ll << 40',
    ];
    const answers = [];
    for (const line of lines) answers.push(await client.type(line));
    expect(answers).toEqual([
      '1',
      '16',
      '17',
      '0.25',
      '-0.75',
      expect.stringContaining('nice = -4'),
      '-1099511627771',
    ]);
    const set = await client.request('setExpression', {
      expression: 'current->nice',
      value: '1',
      frameId: 1,
    });
    expect(set.value).toBe('1');
    await client.runTo('return 0');
    await client.move('stepBack');
    await client.move('stepBack');
    expect(await client.show('sum')).not.toBe('17');
    await client.runTo('return 0');
    expect(await client.show('result')).toBe('1017');
  });

  it.each(['gcc', 'clang'])('sets one in a register, but not in a caller (%s)', async (compiler) => {
    const client = await stoppedAt('// in the loop', { compiler, flags: ['-g', '-O1', '-fno-unroll-loops'] });
    expect((await client.watch('sum')).memoryReference).toBeUndefined();
    expect(await client.type('sum = 50')).toBe('50');
    await client.runToFunction('step');
    await expect(client.type('sum = 1', 1)).rejects.toThrow('a register of a caller');
    await client.runTo('return 0');
    expect(await client.show('result')).toBe(String(50 + 410 - 4000));
  });

  it('refuses what does not fit, and changes nothing', async () => {
    const client = await stoppedAt('// after the loop');
    const before = await client.show('*current');
    const failures = {
      'current->nice = 16': '16 does not fit in 4 bits.',
      'current->name = "much too long"': 'The text does not fit in 8 bytes.',
      '*current = 1': 'A value of type struct task cannot be set to one of int.',
      'BUSY = 0': 'It cannot be set: it is the result of a calculation.',
      'current->time = nothing': "There is no variable called 'nothing' here.",
      'current->tim = 1': "struct task has no member called 'tim'. Did you mean 'time'?",
    };
    for (const [line, message] of Object.entries(failures))
      await expect(client.type(line)).rejects.toThrow(message);
    expect(await client.show('*current')).toBe(before);
  });
});

describeWith(['gnu', 'clang'], 'breakpoints in C', () => {
  it.each(['-O0', '-O2'])('take conditions and log messages (%s)', async (level) => {
    const client = await debugC({ 'main.c': SOURCE }, { flags: ['-g', level] });
    const logMessage = 'round {round}: {current->nice,x} {tasks[1].state} {local,d}';
    await client.breakAt('// end of step', { condition: 'round % 2 == 0', logMessage });
    const breakpoints = [{ name: 'step', condition: 'current->nice == -3' }];
    await client.request('setFunctionBreakpoints', { breakpoints });
    await client.move('continue');
    expect(await client.show('round')).toBe('4');
    expect(client.output().match(/^round.*/gm)).toEqual(['round 2: 0xfffffffe IDLE (0) 102']);
  });

  it('say at once what is wrong with a clause', async () => {
    const client = await debugC({ 'main.c': SOURCE });
    const messageOf = async (clauses) => {
      const { verified, message } = await client.breakAt('// end of step', clauses);
      return verified || message;
    };
    expect(await messageOf({ condition: 'locl > 1' })).toMatch(/Did you mean 'local'/);
    expect(await messageOf({ condition: 'sum > 1' })).toMatch(/no variable called 'sum' here/);
    expect(await messageOf({ condition: 'round = 1' })).toMatch(/To compare, write ==/);
    expect(await messageOf({ logMessage: '{current->nise}' })).toMatch(/no member called 'nise'/);
  });

  it('watch a bit field, and not its neighbours', async () => {
    const client = await stoppedAt('current->time = 5');
    const { variablesReference } = await client.watch('current');
    await watchData(client, { variablesReference, name: 'nice' }, { condition: 'tasks[1].nice != -2' });
    expect(await stopTexts(client)).toEqual(
      [
        [0, -1],
        [-2, -3],
        [-3, -4],
      ].map(([from, to]) => `Write to current->nice: old value ${from}, new value ${to}.`),
    );
  });

  it('watch a local only for as long as its call lasts', async () => {
    const client = await stoppedAt('// neighbour');
    await watchData(client, { name: 'local', frameId: 1 }, { condition: 'local > round' });
    expect(await stopTexts(client)).toEqual(['Write to local: old value 1, new value 101.']);
  });

  it('watch a global from before it is loaded', async () => {
    const client = await debugC({ 'main.c': SOURCE });
    expect(await client.show('result')).toBe('<kernel.elf is not in memory>');
    await watchData(client, { name: 'result' }, { condition: 'result != 0' });
    expect(await stopTexts(client)).toEqual(['Write to result: old value 0, new value -3587.']);
  });
});

describeWith(['gnu'], 'Who Wrote This? in C', () => {
  const ask = async (client, command, args) => [(await client.move(command, args)).text, await client.line()];

  it('finds the last change of any byte of a variable', async () => {
    const client = await stoppedAt('return 0');
    const inConsole = (expression) => ask(client, 'evaluate', { expression, context: 'repl', frameId: 1 });
    expect(await inConsole('who current->nice')).toEqual([
      'current->nice changes here, from -3 to -4.',
      'current->nice = -round;',
    ]);
    expect(await inConsole('who *current')).toEqual([
      expect.stringMatching(/^\*current, at its byte 0, changes here, from \w\w to \w\w\.$/),
      'current->nice = -round;',
    ]);
    expect(await inConsole('who &current->time')).toEqual([
      expect.stringContaining('from 0 to 5'),
      'current->time = 5;',
    ]);
  });

  it('does not blame what the stack held before the call', async () => {
    const client = await stoppedAt('// end of step');
    await client.runTo('// neighbour');
    expect(await ask(client, 'whoWrote', { expression: 'round', frameId: 1 })).toEqual([
      'Nothing has written round since its function was called, here.',
      'sum += step(round); // in the loop',
    ]);
  });

  it("takes a row of a caller's frame", async () => {
    const client = await stoppedAt('// neighbour');
    const { variablesReference } = await client.scope('Locals', 1);
    const [text, line] = await ask(client, 'whoWrote', {
      expression: 'round',
      variablesReference,
      name: 'round',
    });
    expect([text, line]).toEqual([
      expect.stringMatching(/^round changes here, .* to 1\.$/),
      expect.stringMatching(/^for /),
    ]);
  });
});
