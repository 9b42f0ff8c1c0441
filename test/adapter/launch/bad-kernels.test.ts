import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LaunchError, prepareLaunch, readAttributes } from '../../../adapter/launch';
import { planKernelStart } from '../../../adapter/launch/kernel';
import { bootscope } from '../../support/cli';
import { buildKernel, multiboot1Header, multiboot2Header } from '../../support/kernels';
import { temporaryFolder, testHost } from '../../support/launch';
import { describeWith } from '../../support/oracles';

const FLAT = ['--oformat', 'binary'];
const withAddresses = (fields) => ({ header: multiboot1Header(0x10000, `.long ${fields}`), link: FLAT });
const linkedAt = (address) => `SECTIONS { . = ${address}; .text : { *(.text) } .bss : { *(.bss) } }`;

function launchKernel(kernel, attributes = {}, key = 'kernel') {
  const folder = temporaryFolder({ kernel, big: Buffer.alloc(2 << 20) });
  return prepareLaunch(readAttributes({ [key]: 'kernel', ...attributes }, folder), testHost);
}

function bzImage(fields = {}) {
  const bytes = Buffer.alloc(4096);
  const all = {
    0x1f1: 1,
    0x202: 0x53726448,
    0x206: 0x20a,
    0x211: 1,
    0x22c: 0x37ffffff,
    0x238: 10,
    ...fields,
  };
  for (const [offset, value] of Object.entries(all)) bytes.writeUInt32LE(value, Number(offset));
  return bytes;
}

describeWith(['gnu'], 'A kernel that a loader would refuse', () => {
  it.each([
    [
      /Multiboot header at offset 0x3000, but .* first 8 KiB .* \(it is in \.text\)/,
      { header: `.space 0x2000\n${multiboot1Header()}` },
    ],
    [
      /Multiboot 2 header at offset 0x9000, but .* first 32 KiB/,
      { header: `.space 0x8000\n${multiboot2Header()}` },
    ],
    [
      /Its section, \.multiboot, is not allocated/,
      { header: `.space 0x2000\n.section .multiboot\n${multiboot1Header()}` },
    ],
    [
      /comes first, but the linker padded .* Link with -n/,
      { header: multiboot1Header(), link: ['-z', 'max-page-size=0x200000'] },
    ],
    [/offset 0x1001, but .* multiples of 4/, { header: 'nop; .long 0x1badb002, 0, -0x1badb002' }],
    [/offset 0x1004, but .* multiples of 8/, { header: '.long 0, 0xe85250d6, 0, 24, 0x17adaf12, 0, 8' }],
    [/checksum is 0xe4524ffe and must be 0xe4524ffb/, { header: '.long 0x1badb002, 3, -0x1badb002' }],
    [
      /starts with 0x2badb002, which is what the loader leaves in EAX/,
      { header: '.long 0x2badb002, 0, -0x2badb002' },
    ],
    [/gives 0x8 no meaning/, { header: multiboot1Header(0xb) }],
    [/64-bit ELF file with a Multiboot 1 header/, { header: multiboot1Header(), bits: 64 }],
    [/is an object file/, { header: multiboot1Header(), script: null, link: ['-r'] }],
    [/entry point at 0x5000, where none of its code/, { header: multiboot1Header(), link: ['-e', '0x5000'] }],
    [
      /not among the virtual addresses of any segment/,
      { header: multiboot2Header(), link: ['-e', '0x5000'] },
    ],
    [/0xc0000000 to .* 128 MiB.* AT\(/, { header: multiboot1Header(), script: linkedAt(0xc0000000) }],
    [/Set "memory" \(--memory\) to 202 or more/, { header: `${multiboot1Header()}\n.bss; .space 200 << 20` }],
    [/are the BIOS and the video memory/, { header: multiboot1Header(), script: linkedAt(0xb0000) }],
    [/required tag of the unsupported type 77/, { header: multiboot2Header([77, 0]) }],
    [/information of the unknown type 99/, { header: multiboot2Header([1, 0, 4, 99]) }],
    [/demands a graphical console/, { header: multiboot2Header([4, 0, 1]) }],
    [/address tag but no entry/, { header: multiboot2Header([2, 0, 'header', 'header', 0, 0]) }],
    [/tag of the impossible size/, { header: '.long 0xe85250d6, 0, 16, 0x17adaf1a, 6, 0' }],
    [/names architecture 4/, { header: '.long 0xe85250d6, 4, 24, 0x17adaf0e, 0, 8' }],
    [
      /header_addr is 0x10 past load_addr, but the header is only 0x0/,
      withAddresses('header + 16, header, 0, 0, _start'),
    ],
    [/load_end_addr is 0x200000, but the file ends at/, withAddresses('header, header, 0x200000, 0, _start')],
    [/bss_end_addr, 0x100001, is below/, withAddresses('header, header, 0, header + 1, _start')],
  ])('is explained, given as FILE too: %s', (message, options) => {
    const kernel = Buffer.concat([buildKernel(options), Buffer.alloc(512)]);
    for (const key of ['kernel', 'program']) expect(() => launchKernel(kernel, {}, key)).toThrow(message);
  });

  it.each([
    [/has no Multiboot header.*KEEP/, () => buildKernel({ header: '' })],
    [
      /is not an ELF file, and its Multiboot header does not say where/,
      () => buildKernel({ header: multiboot1Header(), link: FLAT }),
    ],
    [
      /is damaged: it ends before its code/,
      () => buildKernel({ header: multiboot1Header() }).subarray(0, 0x100d),
    ],
    [
      /the module big would lie at/,
      () => buildKernel({ header: multiboot1Header() }),
      { initrd: 'big', memory: 3 },
    ],
    [/is a gzip archive/, () => gzipSync('kernel')],
    [/is empty/, () => ''],
    [/neither a Multiboot header nor/, () => Buffer.alloc(1000)],
    [/version 2.01 of the Linux boot protocol/, () => bzImage({ 0x206: 0x201 })],
    [/is a zImage/, () => bzImage({ 0x211: 0 })],
    [/ends within its setup code/, () => bzImage({ 0x1f1: 20 })],
    [/at most 10 bytes, and "append" has 11/, bzImage, { append: 'console=tty' }],
    [/once unpacked, .* to 144 or more/, () => bzImage({ 0x258: 16 << 20, 0x260: 128 << 20 })],
    [/the initial RAM disk would lie at/, bzImage, { initrd: 'big', memory: 3 }],
    [/cannot go with a "program"/, bzImage, { program: 'big' }],
  ])('is explained: %s', (message, make, attributes = {}) => {
    expect(() => launchKernel(make(), attributes)).toThrow(message);
  });

  it.each([
    [/asks for a graphics mode/, { header: multiboot1Header(4, '.long 0, 0, 0, 0, 0, 0, 800, 600, 32') }],
    [/asks for a graphics mode/, { header: multiboot2Header([5, 0, 800, 600, 32]) }],
    [/information that this machine lacks, of type 14/, { header: multiboot2Header([1, 0, 6, 14]) }],
    [
      /entry point of kernel is its Multiboot header/,
      { header: multiboot1Header(), link: ['-e', '0x100000'] },
    ],
  ])('may only get a note: %s', (note, options) => {
    expect(launchKernel(buildKernel(options)).notes.join('\n')).toMatch(note);
  });

  it('gets a LaunchError and nothing else, however it is damaged', () => {
    const kernels = [
      buildKernel({ header: multiboot1Header(), link: ['-N'] }),
      buildKernel({ header: multiboot2Header([1, 0, 4], [3, 1, '_start']), link: ['-N'], bits: 64 }),
      buildKernel(withAddresses('header, header, 0, 0, _start')),
      bzImage().subarray(0, 1100),
    ];
    const change = fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0x80, 0xff)));
    const property = fc.property(
      fc.constantFrom(...kernels),
      fc.array(change, { maxLength: 30 }),
      (good, changes) => {
        const bytes = Uint8Array.from(good);
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        const kernel = { name: 'k', path: 'k', bytes, volume: 1 };
        try {
          const start = planKernelStart({
            kernel,
            modules: [kernel],
            append: '',
            memorySize: 8 << 20,
            notes: [],
          });
          return start.loads.every(
            ({ address, bytes, zeros = 0 }) =>
              address >= 0 && zeros >= 0 && address + bytes.length + zeros <= 8 << 20,
          );
        } catch (error) {
          return error instanceof LaunchError && !/NaN|undefined/.test(error.message);
        }
      },
    );
    fc.assert(property, { numRuns: 1500, seed: 14 });
  });

  it('is not for the check, which says so', async () => {
    const folder = temporaryFolder({ kernel: buildKernel({ header: multiboot1Header() }) });
    const { status, stderr } = await bootscope(['check', 'kernel'], folder);
    expect(stderr).toContain('There is nothing to check: the check tries boot code on BIOSes that differ');
    expect(status).toBe(2);
  });
});
