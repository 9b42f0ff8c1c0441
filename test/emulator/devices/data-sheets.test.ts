import { describe, expect, it } from 'vitest';
import { devices } from './rig';

// What QEMU leaves out or does otherwise.

describe('The 8259A', () => {
  // Intel's 8259A data sheet, "End of Interrupt", from published excerpts.
  it('keeps a masked line in service through an EOI in special mask mode', () => {
    const { chipset, put, get } = devices();
    put(0x21, 0);
    for (const line of [4, 1]) {
      chipset.pic.setLine(line, true);
      chipset.pic.acknowledge();
    }
    put(0x21, 0x02);
    put(0x20, 0x6b, 0x20);
    expect(get(0x20)).toBe(0x02);
  });
});

describe('The 16550 in loopback', () => {
  // Quatech's ES-100 manuals: FIFO interrupt mode, and the interrupt identification table.
  it('tells a timeout from the trigger level, and both before an empty transmitter', () => {
    const { put, get } = devices();
    put(0x3fc, 0x10);
    put(0x3fa, 0x41);
    put(0x3f9, 3);
    put(0x3f8, 1, 2, 3, 4);
    expect([get(0x3fa), get(0x3f8), get(0x3fa)]).toEqual([0xc4, 1, 0xcc]);
    put(0x3fa, 0x43);
    expect([get(0x3fa), get(0x3fa)]).toEqual([0xc2, 0xc1]);
  });

  it('reports a change of the modem lines until their status is read', () => {
    const { put, get } = devices();
    put(0x3fc, 0x10);
    get(0x3fe);
    put(0x3f9, 8);
    put(0x3fc, 0x12);
    expect([get(0x3fa), get(0x3fe), get(0x3fa), get(0x3fe)]).toEqual([0, 0x11, 1, 0x10]);
  });
});

describe('The ATA disk', () => {
  // READ SECTOR(S), READ MULTIPLE and SET MULTIPLE MODE in Fujitsu's MHW, MHY and MPB drive manuals, and
  // READ SECTOR(S) EXT in Western Digital's for the Ultrastar DC HC310.
  const BAD = 0x123456789a;

  function drive() {
    const reads = [];
    const readSector = (lba) => (
      reads.push(lba),
      lba === BAD || lba === 300 ? undefined : new Uint8Array(512)
    );
    const physical = { cylinders: 16_383, heads: 4, sectorsPerTrack: 17 };
    const rig = devices([
      { number: 0x80, kind: 'hard-disk', physical, disk: { sectorCount: 2 ** 40, readSector } },
    ]);
    return {
      ...rig,
      reads,
      /** Count, low, middle, high, device, command. */
      send: (...values) => values.forEach((value, index) => rig.put(0x1f2 + index, value)),
      /** Error, count, low, middle, high, device, status. */
      registers: () => Array.from({ length: 7 }, (_, index) => rig.get(0x1f1 + index)),
      takeSector: () => Array.from({ length: 128 }, () => rig.get(0x1f0, 4)),
    };
  }

  it.each([
    ['the last sector read', [2, 0xff, 0, 0, 0xe1], [0, 0, 0, 1, 0, 0xe1, 0x50]],
    ['the last sector read by CHS', [2, 17, 5, 0, 0xa3], [0, 0, 1, 6, 0, 0xa0, 0x50]],
    ['an unreadable sector', [5, 0x2a, 1, 0, 0xe0], [0x40, 3, 0x2c, 1, 0, 0xe0, 0x51]],
    ['sector 0 of a track', [1, 0, 1, 0, 0xa0], [0x10, 1, 0, 1, 0, 0xa0, 0x51]],
    ['a sector past the track', [1, 18, 0, 0, 0xa0], [0x10, 1, 18, 0, 0, 0xa0, 0x51]],
    ['a head that is not there', [1, 1, 0, 0, 0xa4], [0x10, 1, 1, 0, 0, 0xa4, 0x51]],
  ])('ends on %s', (_, request, expected) => {
    const { send, takeSector, registers } = drive();
    send(...request, 0x20);
    takeSector();
    takeSector();
    expect(registers()).toEqual(expected);
  });

  it('takes and gives back 48 bits of address and 16 of count', () => {
    const { send, takeSector, registers, reads, put } = drive();
    send(2, 0x34, 0x12, 0);
    send(0, 0x99, 0x78, 0x56, 0xe0, 0x24);
    takeSector();
    expect(reads).toEqual([BAD - 1, BAD]);
    expect(registers()).toEqual([0x40, 0xff, 0x9a, 0x78, 0x56, 0xe0, 0x51]);
    put(0x3f6, 0x80);
    expect(registers().slice(1, 5)).toEqual([1, 0x34, 0x12, 0]);
  });

  it('interrupts once for each block', () => {
    const { send, takeSector, isRequested, get } = drive();
    send(4, 0, 0, 0, 0xe0, 0xc6);
    send(9, 0, 0, 0, 0xe0, 0xc4);
    const interrupts = Array.from({ length: 10 }, () => {
      const requested = isRequested(14);
      get(0x1f7);
      takeSector();
      return +requested;
    });
    expect(interrupts.join('')).toBe('1000100010');
  });

  it.each([0, 3, 32])('reads no blocks after a block size of %i', (size) => {
    const { send, get } = drive();
    send(size, 0, 0, 0, 0xe0, 0xc6);
    send(1, 0, 0, 0, 0xe0, 0xc4);
    expect([get(0x1f7), get(0x1f1)]).toEqual([0x51, 0x04]);
  });
});
