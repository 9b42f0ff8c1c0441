import { expect, it } from 'vitest';
import { partitionRows, tableProblems } from '../../../adapter/views/partitions/partition-rows';

function rowsOf(...entries) {
  const bytes = Buffer.alloc(64);
  entries.forEach(([flag, type, start, sectors], index) => {
    bytes[16 * index] = flag;
    bytes[16 * index + 4] = type;
    bytes.writeUInt32LE(start, 16 * index + 8);
    bytes.writeUInt32LE(sectors, 16 * index + 12);
  });
  return partitionRows(bytes);
}

it('decodes the cylinder from both of its bytes', () => {
  const bytes = Buffer.alloc(64);
  bytes.write('80000100a5feffff0000000050c30000', 'hex');
  expect(partitionRows(bytes)[0]).toMatchObject({ first: '0/0/1', last: '1023/254/63', sectors: 50000 });
});

it.each([
  [
    [
      [0x80, 7, 100, 100],
      [0, 0x83, 200, 800],
    ],
    [],
  ],
  [
    [
      [0, 7, 100, 101],
      [0, 0x83, 200, 10],
    ],
    ['Entries 1 and 2 overlap by 1 sector.'],
  ],
  [[[0, 7, 100, 901]], ['Entry 1 ends 1 sector past the end of the disk.']],
  [
    [
      [0x80, 7, 1, 1],
      [0, 0, 0, 0],
      [0x80, 7, 2, 1],
    ],
    [/^Entries 1 and 3 are both active/],
  ],
  [[[0, 0xee, 1, 0xffffffff]], [/^Entry 1 is a protective GPT entry/]],
  [[[0x01, 7, 1, 1]], [/^Entry 1 has the flag 0x01/]],
  [[[0x80, 0, 0, 0]], ['Entry 1 is active but empty.']],
])('judges %j on a disk of 1,000 sectors', (entries, problems) => {
  expect(tableProblems(rowsOf(...entries), 1000)).toEqual(
    problems.map((text) => expect.stringMatching(text)),
  );
});
