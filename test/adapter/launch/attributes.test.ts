import { describe, expect, it } from 'vitest';
import { LaunchError, readAttributes } from '../../../adapter/launch/index';

describe('launch attributes', () => {
  it('takes numbers as numbers or as text, and paths from the base folder', () => {
    const raw = {
      program: 'src/boot.S',
      origin: '0x600',
      defines: { A: 1, B: '0x80', C: true, D: false },
      partitions: [{ type: '0xA5', active: true, start: '63', sectors: 100 }],
      sources: ['/elsewhere/btx.S'],
    };
    const attributes = readAttributes(raw, '/project');
    expect(attributes).toEqual({
      program: '/project/src/boot.S',
      origin: 0x600,
      defines: { A: '1', B: '0x80', C: '1' },
      partitions: [{ type: 0xa5, active: true, start: 63, sectors: 100 }],
      sources: ['/elsewhere/btx.S'],
    });
    expect(readAttributes(attributes, '/other')).toEqual(attributes);
  });

  it('resolves Windows paths', () => {
    const raw = {
      program: 'src/boot.S',
      disk: 'D:/images/a b.img',
      includePaths: ['..\\inc', '\\\\host\\share\\inc'],
    };
    expect(readAttributes(raw, 'C:\\Users\\Zoë\\os')).toEqual({
      program: 'C:\\Users\\Zoë\\os\\src\\boot.S',
      disk: 'D:\\images\\a b.img',
      includePaths: ['C:\\Users\\Zoë\\inc', '\\\\host\\share\\inc'],
    });
  });

  it("passes over the editor's keys, and keeps other strangers for a note", () => {
    const raw = {
      type: 'bootscope',
      request: 'launch',
      name: 'x',
      __sessionId: '1',
      noDebug: true,
      sound: true,
    };
    expect(readAttributes(raw, '/')).toEqual({ ignoredKeys: ['sound'] });
  });

  it.each([
    [[], 'must be an object'],
    [{ program: 5 }, '"program" must be a path, not 5'],
    [{ program: 'a\0b' }, '"program" must be a path'],
    [{ partitons: [] }, 'Did you mean "partitions"?'],
    [{ stop_on_entry: false }, 'Did you mean "stopOnEntry"?'],
    [
      { origin: '7c00' },
      '"origin" must be a whole number from 0 to 0xffffffff, in decimal or with 0x, not "7c00"',
    ],
    [{ origin: -1 }, '"origin" must be a whole number'],
    [{ origin: 1.5 }, '"origin" must be a whole number'],
    [{ layout: 'cdrom' }, '"layout" must be one of slice, mbr, floppy, raw, not "cdrom"'],
    [{ bios: 'award' }, '"bios" must be one of standard, qemu'],
    [{ defines: ['A=1'] }, '"defines" must be an object'],
    [{ defines: { '1A': 1 } }, 'must be an identifier, not "1A"'],
    [{ defines: { A: 'one\ntwo' } }, 'A in "defines" must be'],
    [{ includePaths: 'inc' }, '"includePaths" must be a list'],
    [{ sources: ['a.s', 7] }, 'Entry 2 of "sources" must be a path'],
    [{ keys: '<F13>' }, '<F13>'],
    [{ stopOnEntry: 'yes' }, 'true or false'],
    [{ partitions: Array(5).fill({ type: 7 }) }, 'has 5 entries, but a partition table holds 4'],
    [{ partitions: [{}] }, '"type" of partition 1 is missing'],
    [{ partitions: [{ type: 7 }, { type: 256 }] }, '"type" of partition 2 must be'],
    [{ partitions: [{ type: 7, size: 1 }] }, 'one of type, active, start, sectors, not "size"'],
    [{ partitions: [{ type: 7, sectors: 0 }] }, '"sectors" of partition 1 must be a whole number from 1'],
  ])('refuses %j', (raw, message) => {
    expect(() => readAttributes(raw, '/')).toThrow(LaunchError);
    expect(() => readAttributes(raw, '/')).toThrow(message);
  });
});
