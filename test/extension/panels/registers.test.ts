import { expect, it } from 'vitest';
import { DebugRun } from '../../../adapter/debugger';
import { readRegisters, registersModel } from '../../../extension/panels/registers';
import { launchSource } from '../../support/launch';

/** The model after one instruction. */
async function after(instruction) {
  const run = new DebugRun(launchSource(`.code16\n${instruction}\nhlt\n.org 510\n.word 0xaa55\n`));
  await run.start();
  const before = readRegisters(run.machine.cpu);
  await run.stepIn();
  const { general, segments, flags } = registersModel(run.machine.cpu, before);
  const rows = [...general, ...segments, ...flags];
  return {
    names: rows.map(({ name }) => name).join(' '),
    changes: rows.filter(({ changed }) => changed).map(({ name, value }) => `${name}=${value}`),
  };
}

it('has every register and flag, and marks what an instruction changed', async () => {
  const { names, changes } = await after('xor %ax,%ax');
  expect(names).toBe('AX BX CX DX SI DI BP SP IP FL CS DS ES SS FS GS CF ZF SF OF PF AF DF IF TF');
  expect(changes).toEqual(['AX=0000', 'IP=7c02', 'FL=0246', 'ZF=1', 'PF=1']);
});

it('shows 32 bits in real mode once an upper half is used', async () => {
  expect((await after('mov $0x12345678,%ebx')).changes).toEqual(['EBX=12345678', 'EIP=00007c06']);
});
