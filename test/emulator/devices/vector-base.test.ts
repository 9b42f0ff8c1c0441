import { expect, it } from 'vitest';
import { devices } from './rig';

it("the 8259A puts the line's number in place of the low three bits of its vector base", () => {
  const { chipset, put } = devices();
  put(0x20, 0x11);
  put(0x21, 0x25, 0x04, 0x01, 0x00);
  chipset.pic.setLine(3, true);
  expect(chipset.pic.acknowledge()).toBe(0x23);
});
