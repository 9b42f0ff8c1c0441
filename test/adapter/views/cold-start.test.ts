import { expect, it, vi } from 'vitest';
import { loadIced } from '../../../adapter/x86/iced';
import { watchBoot1 } from './watch';

vi.mock('../../../adapter/x86/iced', { spy: true });

it("reaches the first stop and shows the sector without the disassembler, and still has the MBR's scan", async () => {
  const { views } = await watchBoot1();
  expect(views.sector().instruction).toEqual({ offset: 0, length: 2 });
  expect(loadIced).not.toHaveBeenCalled();
  expect(views.partitions().shown.trail).toHaveLength(3);
  expect(loadIced).toHaveBeenCalled();
});
