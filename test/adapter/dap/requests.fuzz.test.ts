import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UserError } from '../../../adapter/common/user-error';
import { connect } from '../../support/dap';
import { debugBoot1 } from '../../support/debug-run';
import { EXAMPLE_BOOT1 } from '../../support/launch';

const seed = Number(process.env.FUZZ_SEED ?? 8);
const scale = Number(process.env.FUZZ_SCALE ?? 1);

const words = (text) => fc.constantFrom(...text.trim().split(/\s+/));

const expression = fc
  .array(
    words(`%si ax es cr0 ZF main.5 flags . 0 4 0x7c00 0xffffffff 99999999999 07c0:0000 'a' byte[ dword[ ] ( ) , : ?
      + - * / % << >> & | ~ ! == && $ = (%bx) (%eax,%ebx,4) { } who type dump page constructor`),
    { maxLength: 7 },
  )
  .map((parts) => parts.join(' '));

const COMMANDS = `initialize launch configurationDone restart disconnect attach toString continue next stepIn stepOut
  stepBack reverseContinue pause goto gotoTargets whoWrote threads stackTrace scopes variables setVariable
  setExpression evaluate completions exceptionInfo readMemory writeMemory disassemble dataBreakpointInfo
  setBreakpoints setFunctionBreakpoints setInstructionBreakpoints setDataBreakpoints setExceptionBreakpoints`;

const junk = fc.jsonValue({ maxDepth: 1 });
const mostly = (likely) => fc.oneof({ arbitrary: likely, weight: 12 }, { arbitrary: junk, weight: 1 });
const number = mostly(
  fc.oneof(fc.integer({ min: -2, max: 300 }), fc.constantFrom(0x7c3e, 2 ** 32, -(2 ** 40), 0.5)),
);
const address = mostly(words('0x7c00 0x0 -1 0xffffffff 0xfffffffff 7c00'));
const text = mostly(expression);
const item = fc.record(
  {
    line: number,
    name: text,
    condition: text,
    hitCondition: mostly(words('1 %0 >2 x')),
    logMessage: text,
    instructionReference: address,
    dataId: mostly(words('0x900:2 0xffffffff:9999999999 0x0:4294967295 0x900')),
    filterId: mostly(words('faults ports interrupts new-code none')),
  },
  { requiredKeys: ['line', 'name', 'instructionReference', 'dataId', 'filterId'] },
);
const args = fc.record({
  ...Object.fromEntries(
    'line column count targetId variablesReference instructionCount instructionOffset startFrame levels bytes'
      .split(' ')
      .map((name) => [name, number]),
  ),
  ...Object.fromEntries(['expression', 'value', 'text', 'data'].map((name) => [name, text])),
  name: mostly(words('ax es ZF sp+0 flags cr0 0x900')),
  context: words('repl hover watch'),
  granularity: words('line instruction'),
  memoryReference: address,
  source: mostly(fc.constant({ path: EXAMPLE_BOOT1 })),
  breakpoints: mostly(fc.array(mostly(item), { maxLength: 2 })),
  filterOptions: mostly(fc.array(item, { maxLength: 2 })),
});

it('answers every request, malformed or out of order, without an internal failure', async () => {
  const request = fc.tuple(words(COMMANDS), mostly(args));
  const property = fc.asyncProperty(
    fc.boolean(),
    fc.array(request, { minLength: 40 }),
    async (launched, requests) => {
      const client = connect();
      if (launched) await client.launch({ program: EXAMPLE_BOOT1 });
      for (const [command, each] of requests) await client.send(command, each);
      client.session.dispose();
      const sent = client.messages.filter(({ type }) => type !== 'request');
      expect(sent.filter(({ type }) => type === 'response')).toHaveLength(
        requests.length + (launched ? 3 : 0),
      );
      expect(sent.filter((message) => JSON.stringify(message).includes('Bootscope failed'))).toEqual([]);
    },
  );
  await fc.assert(property, { seed, numRuns: 25 * scale, endOnFailure: true });
});

it('gives a number in hex or a clear error for any expression', async () => {
  const run = await debugBoot1();
  const property = fc.property(fc.oneof(expression, fc.string()), (source) => {
    let result;
    try {
      result = run.evaluate(source);
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
      return;
    }
    expect(result.text).toMatch(/^0x[\da-f]+ /);
  });
  fc.assert(property, { seed, numRuns: 3000 * scale });
});
