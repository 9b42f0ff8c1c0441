import { compareWithQemu } from '../machine/probe';
import { BOOT_IMAGE_LBA, cdOf, SECTOR } from '../machine/rig';

const filled = (sectors, seed) => new Uint8Array(sectors * SECTOR).map((_, at) => seed + (at >> 9) * 5 + at);
const [FIRST, SECOND] = [0x1f0, 0x170];

/** The alternate status is read until BSY clears, as QEMU's drives take time. */
const ready = (base) => `push %dx; mov $${base + 0x206},%dx; 8: in %dx,%al; test $0x80,%al; jnz 8b; pop %dx`;
const taskFile = (base) => [1, 2, 3, 4, 5, 7].map((register) => `GET ${base + register}`).join('\n');
const select = (base, unit) => `PUT ${base + 6}, ${0xe0 + 0x10 * unit}`;
const reset = (base) => `PUT ${base + 0x206}, 6, 2; ${ready(base)}`;
const readWords = (base, count) => `mov $${base},%dx; mov $0x4000,%di; mov $${count},%cx; rep insw`;
const onlyBuffer = (table) =>
  Object.fromEntries(Object.entries(table).map(([name, code]) => [name, { code, only: ['buffer'] }]));

const command = (base, unit, code, lba) =>
  `${select(base, unit)}; PUT ${base + 2}, 1; PUT ${base + 3}, ${lba}; PUT ${base + 4}, 0; PUT ${base + 5}, 0
   PUT ${base + 7}, ${code}; ${ready(base)}`;
const readSector = (base, unit, lba) =>
  `${command(base, unit, 0x20, lba)}; GET ${base + 7}; ${readWords(base, 256)}; KEEPM 0, 0x4000, 16; GET ${base + 7}`;
const signatures = (base) =>
  `${reset(base)}; ${[0, 1].map((unit) => `${select(base, unit)}; ${taskFile(base)}`).join('\n')}`;

const chsRead = (drive, sector = 3) =>
  `mov $0x4000,%bx; BIOS 0x13, 0x0201, , ${sector}, ${drive}; KEEPM 0, 0x4000, 16`;
const packet = (service, drive, count, lba) => `
  movl $${0x10 + (count << 16)},0x3000; movl $0x20000000,0x3004; movl $${lba},0x3008; movl $0,0x300c
  mov $0x3000,%si; BIOS 0x13, ${service << 8}, , , ${drive}; KEEPM 0, 0x3002, 2; KEEPM 0x2000, 0x7f8, 16`;
const geometry = (drive) => ({ code: `BIOS 0x13, 0x0800, , , ${drive}`, except: ['es', 'edi'] });
const DATA_AREA = { code: 'KEEPM 0, 0x475, 1; mov 0x410,%al; and $0xc1,%al; KEEP', only: ['buffer'] };
const bootImagePacket = (al) => `mov $0x3000,%si; BIOS 0x13, ${0x4b00 + al}, , , 0x7f; KEEPM 0, 0x3000, 19`;

compareWithQemu(
  'Four hard disks',
  {
    'are counted in the data area': DATA_AREA,
    'are counted by int 13h/08h': geometry(0x82),
    'are read by CHS': [0x81, 0x82, 0x83].map((drive) => chsRead(drive)).join('\n'),
    'are read by LBA': packet(0x42, 0x83, 4, 9),
    'end at 0x83': chsRead(0x84),
    ...onlyBuffer({
      'show their signatures': `${signatures(FIRST)}; ${signatures(SECOND)}`,
      'are read through the ports': [
        readSector(FIRST, 1, 7),
        readSector(SECOND, 0, 7),
        readSector(SECOND, 1, 7),
      ].join('\n'),
      'are written one at a time': `${command(SECOND, 1, 0x30, 7)}; mov $${SECOND},%dx; mov $0x7c00,%si; mov $256,%cx
        rep outsw; ${ready(SECOND)}; ${readSector(SECOND, 0, 7)}; ${readSector(SECOND, 1, 7)}; ${chsRead(0x83, 8)}`,
      'keep a status each': `${command(SECOND, 0, 0xff, 0)}; GET 0x177, 0xef; ${select(SECOND, 1)}; GET 0x177`,
      'raise IRQ 15 on the second channel': `cli; PUT 0x376, 0; ${command(SECOND, 0, 0x20, 1)}
        PUT 0xa0, 0x0a; GET 0xa0, 0x80; ${readWords(SECOND, 256)}; GET 0x177`,
    }),
  },
  { attached: [1, 2, 3].map((seed) => ['hard-disk', filled(4096 * seed, seed)]) },
);

compareWithQemu(
  'A hard disk beside a floppy',
  {
    'is counted in the data area': DATA_AREA,
    'is drive 0x80': chsRead(0x80),
    'has a geometry of its own': geometry(0x80),
    'leaves the floppy as drive 0': geometry(0),
    ...onlyBuffer({
      'has no device beside it': signatures(FIRST),
      'leaves the second channel empty': `${signatures(SECOND)}; PUT 0x172, 0x55; GET 0x172; GET 0x176; GET 0x376`,
    }),
  },
  { medium: 'floppy', attached: [['hard-disk', filled(4096, 1)]] },
);

/** Sends a packet, and keeps the registers at each phase and the start of each block. */
const atapi = (bytes, { limit = 0x800, kept = 16 } = {}) => `
  ${select(SECOND, 0)}; PUT 0x171, 0; PUT 0x174, ${limit & 0xff}; PUT 0x175, ${limit >> 8}; PUT 0x177, 0xa0
  ${ready(SECOND)}; GET 0x177; GET 0x172, 3
  mov $0x170,%dx; mov $1f,%si; mov $6,%cx; rep outsw; jmp 2f
1: .byte ${[...bytes, ...Array(12 - bytes.length).fill(0)]}
2: ${ready(SECOND)}; GET 0x177; GET 0x172, 3; test $8,%al; jz 3f
  GET 0x174; GET 0x175; mov $0x175,%dx; in %dx,%al; mov %al,%ch; dec %dx; in %dx,%al; mov %al,%cl; inc %cx; shr %cx
  mov $0x170,%dx; mov $0x4000,%di; rep insw; KEEPM 0, 0x4000, ${kept}; jmp 2b
3: GET 0x171`;
const REQUEST_SENSE = atapi([0x03, 0, 0, 0, 18], { kept: 18 });

compareWithQemu(
  'A CD without emulation',
  {
    'is no hard disk and no floppy': DATA_AREA,
    'tells how it was booted': bootImagePacket(1),
    'has the extensions': 'BIOS 0x13, 0x4100, 0x55aa, , 0xe0',
    'has sectors of 2,048 bytes':
      'movw $26,0x3000; mov $0x3000,%si; BIOS 0x13, 0x4800, , , 0xe0; KEEPM 0, 0x3000, 26',
    'is read by LBA': packet(0x42, 0xe0, 2, BOOT_IMAGE_LBA + 30),
    'reads 64 KiB at once': packet(0x42, 0xe0, 32, BOOT_IMAGE_LBA + 40),
    'reads no more than that': packet(0x42, 0xe0, 33, BOOT_IMAGE_LBA),
    'is not read past its end': packet(0x42, 0xe0, 1, 5000),
    'is not written': packet(0x43, 0xe0, 1, BOOT_IMAGE_LBA),
    'is not read by CHS': chsRead(0xe0),
    'has no geometry': geometry(0xe0),
    'has the type of a removable drive': 'BIOS 0x13, 0x1500, , , 0xe0',
    'leaves 0x80 to a hard disk': chsRead(0x80),
    ...onlyBuffer({
      'shows the signature of a packet device': signatures(SECOND),
      'refuses IDENTIFY DEVICE': `${command(SECOND, 0, 0xec, 0)}; ${taskFile(SECOND)}`,
      'identifies itself': `${command(SECOND, 0, 0xa1, 0)}; GET 0x177; ${readWords(SECOND, 256)}; KEEPM 0, 0x4000, 2; GET 0x177`,
      'is ready': atapi([0]),
      'says what it is': atapi([0x12, 0, 0, 0, 36], { kept: 8 }),
      'gives its capacity': atapi([0x25], { kept: 8 }),
      'lists its track': atapi([0x43, 0, 0, 0, 0, 0, 0, 0, 20], { kept: 20 }),
      'lists its track by time': atapi([0x43, 2, 0, 0, 0, 0, 0, 0, 20], { kept: 20 }),
      'lists its session': atapi([0x43, 0, 0, 0, 0, 0, 0, 0, 12, 0x40], { kept: 12 }),
      'reads a sector to a block': atapi([0x28, 0, 0, 0, 0, 50, 0, 0, 3]),
      'reads in blocks of the size that is asked for': atapi([0xa8, 0, 0, 0, 0, 50, 0, 0, 0, 2], {
        limit: 1001,
      }),
      'explains a read past the end': `${atapi([0x28, 0, 0, 1, 0, 0, 0, 0, 1])}\n${REQUEST_SENSE}`,
      'explains an unknown command': `${atapi([0xf7])}\n${REQUEST_SENSE}`,
    }),
  },
  { medium: 'cdrom', bootImage: { sectors: 60 }, attached: [['hard-disk', filled(4096, 1)]] },
);

compareWithQemu(
  'A CD that stands in for a floppy',
  {
    'is counted in the data area': DATA_AREA,
    'tells how it was booted': bootImagePacket(1),
    'is read by CHS': 'mov $0x4000,%bx; BIOS 0x13, 0x0203, , 0x0507, 0x0100; KEEPM 0, 0x43f8, 16',
    'has a geometry': geometry(0),
    'is not written': 'mov $0x4000,%bx; BIOS 0x13, 0x0301, , 1, 0',
    'has no extensions': 'BIOS 0x13, 0x4100, 0x55aa, , 0',
    'is still a CD too': packet(0x42, 0xe0, 1, BOOT_IMAGE_LBA + 30),
    'can cease to': `${bootImagePacket(0)}; ${bootImagePacket(1)}; ${chsRead(0)}`,
  },
  { medium: 'cdrom', bootImage: { emulation: 2 } },
);

compareWithQemu(
  'A CD that stands in for a hard disk',
  {
    'is counted in the data area': DATA_AREA,
    'tells how it was booted': bootImagePacket(1),
    'is read by CHS': 'mov $0x4000,%bx; BIOS 0x13, 0x0201, , 0x0507, 0x0280; KEEPM 0, 0x4000, 16',
    'has no extensions': 'BIOS 0x13, 0x4100, 0x55aa, , 0x80',
    'moves the real one to 0x81': chsRead(0x81),
    'gives it 0x80 again when it ceases to': `${bootImagePacket(0)}; ${chsRead(0x80)}`,
  },
  {
    medium: 'cdrom',
    bootImage: { emulation: 4 },
    patch: (image) => image.set([0x80, 1, 1, 0, 1, 3, 32, 20], 0x1be),
    attached: [['hard-disk', filled(4096, 1)]],
  },
);

compareWithQemu(
  'A CD beside the boot disk',
  {
    'is drive 0xe0': packet(0x42, 0xe0, 1, BOOT_IMAGE_LBA),
    ...onlyBuffer({ 'is read through the ports': atapi([0x28, 0, 0, 0, 0, BOOT_IMAGE_LBA, 0, 0, 1]) }),
  },
  { attached: [['cdrom', cdOf(filled(8, 3))]] },
);

for (const memory of [2, 17, 512]) {
  compareWithQemu(
    `${memory} MiB of memory`,
    {
      'are reported by int 15h/88h': 'BIOS 0x15, 0x8800',
      'are reported by int 15h/E801h': 'BIOS 0x15, 0xe801',
      'are reported by int 15h/E820h': {
        code: `mov $0xe820,%eax; mov $3,%ebx; mov $20,%ecx; mov $0x534d4150,%edx; mov $0x3000,%di; int $0x15
          KEEPM 0, 0x3000, 20`,
        only: ['buffer', 'cf'],
      },
      'are in the CMOS': [0x15, 0x16, 0x17, 0x18, 0x30, 0x31, 0x34, 0x35]
        .map((at) => `PUT 0x70, ${at}; GET 0x71`)
        .join('\n'),
    },
    { memory, arguments: ['-machine', 'acpi=off,smm=off'] },
  );
}
