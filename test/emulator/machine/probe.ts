import { beforeAll, expect, it } from 'vitest';
import { describeWith } from '../../support/oracles';
import { bootInQemu } from '../../support/qemu';
import { SECTOR, build, cdOf, machineFor, runToEnd } from './rig';

const BUFFER_SIZE = 1024;
const RECORD_SIZE = 64 + BUFFER_SIZE;
const RESULTS = 0x30000;
/** In the order in which `record` pushes them, last first. */
const SAVED = ['edi', 'esi', 'ebp', 'esp', 'ebx', 'edx', 'ecx', 'eax', 'es', 'ds', 'flags'];

/** A case can append bytes to `buffer`, which is compared along with the registers. */
const FRAME = String.raw`
  .set buffer, 0x2000
  .set cursor, 0x1ff0
  .macro KEEP                       # appends AL
  push %bx; mov %cs:cursor,%bx; mov %al,%cs:(%bx); lea 1(%bx),%bx; mov %bx,%cs:cursor; pop %bx
  .endm
  .macro KEEPW value
  push %ax; mov \value,%ax; KEEP; mov %ah,%al; KEEP; pop %ax
  .endm
  .macro KEEPM segment, offset, length
  pusha; push %ds; push $\segment; pop %ds; mov $\offset,%si; mov $\length,%cx
  call keep_memory
  pop %ds; popa
  .endm
  .macro GET port, mask=0xff        # appends a port's value
  push %ax; push %dx; mov $\port,%dx; in %dx,%al; and $\mask,%al; KEEP; pop %dx; pop %ax
  .endm
  .macro PUT port, values:vararg
  push %ax; push %dx; mov $\port,%dx
  .irp value, \values
  mov $\value,%al; out %al,%dx
  .endr
  pop %dx; pop %ax
  .endm
  .macro BIOS vector, ax, bx, cx, dx
  mov $\ax,%ax
  .ifnb \bx; mov $\bx,%bx; .endif
  .ifnb \cx; mov $\cx,%cx; .endif
  .ifnb \dx; mov $\dx,%dx; .endif
  int $\vector
  .endm

  mov $0x7c00,%sp
  mov $0x0200+(end-second+511)/512,%ax; mov $2,%cx; xor %dh,%dh; mov $second,%bx; int $0x13
  jmp second
keep_memory:
  lodsb; KEEP; loop keep_memory
  ret
prepare:
  cld; sti; xor %ax,%ax; mov %ax,%ds; mov %ax,%es
  mov $buffer,%di; mov %di,cursor; mov $${BUFFER_SIZE},%cx; mov $0xee,%al; rep stosb
  mov $0xa1a2a3a4,%eax; mov $0xb1b2b3b4,%ebx; mov $0xc1c2c3c4,%ecx; mov $0xd1d2d3d4,%edx
  mov $0x51525354,%esi; mov $0x61626364,%edi; mov $0x71727374,%ebp
  ret
record:
  pushfl; pushl $0; mov %ds,(%esp); pushl $0; mov %es,(%esp); pushal
  cld; xor %ax,%ax; mov %ax,%ds; mov next,%es; addw $${RECORD_SIZE / 16},next
  xor %di,%di; mov %sp,%si; mov $64,%cx; rep movsb
  mov $buffer,%si; mov $${BUFFER_SIZE},%cx; rep movsb
  add $${SAVED.length * 4},%sp
  ret
next: .word ${RESULTS / 16}
  .org 510
  .word 0xaa55
second:
`;

function decode(bytes, { only, except = [] }) {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const { flags, ...registers } = Object.fromEntries(
    SAVED.map((name, index) => [name, view.getUint32(index * 4, true)]),
  );
  const seen = {
    ...Object.fromEntries(Object.entries(registers).map(([name, value]) => [name, value.toString(16)])),
    cf: flags & 1,
    zf: (flags >> 6) & 1,
    buffer: Buffer.from(bytes.subarray(64))
      .toString('hex')
      .replace(/(ee)*$/, ''),
  };
  const isCompared = ([name]) => (only ? only.includes(name) : !except.includes(name));
  return Object.fromEntries(Object.entries(seen).filter(isCompared));
}

function probeImage(cases, sectors, patch) {
  const body = cases.map(({ code }) => `call prepare\n${code}\ncall record`).join('\n');
  const image = new Uint8Array(sectors * SECTOR).map((_, at) => (at >> 9) * 3 + (at & 0x1ff));
  image.set(build(`${FRAME}${body}\ncli; hlt\nend:`).bytes);
  patch?.(image);
  return image;
}

/**
 * Runs the cases in order, here and under SeaBIOS in QEMU, and makes a test of each. A case is code, or
 * `{ code, only, except }` with the names of what to compare: registers, `cf`, `zf` and `buffer`.
 * Options: `medium`, `sectorCount`, `keys`, `patch`, `memory` in MiB; `attached`, as for `machineFor`; and for a CD,
 * `bootImage`, as for `cdOf`.
 */
export function compareWithQemu(title, table, options = {}) {
  const { medium = 'hard-disk', sectorCount = medium === 'floppy' ? 2880 : 16_384, keys = [] } = options;
  const cases = Object.entries(table).map(([name, entry]) =>
    typeof entry === 'string' ? { name, code: entry } : { name, ...entry },
  );
  const range = [RESULTS, cases.length * RECORD_SIZE];
  describeWith(['qemu'], title, () => {
    const results = {};
    beforeAll(async () => {
      const { attached = [], memory = 32 } = options;
      const sectors = probeImage(cases, Math.min(sectorCount, 2880), options.patch);
      const image = medium === 'cdrom' ? cdOf(sectors, options.bootImage) : sectors;
      const typed = keys.map(([ours]) => ours).join('');
      const machine = machineFor(image, {
        bios: 'qemu',
        medium,
        sectorCount,
        keys: typed,
        attached,
        memorySize: memory << 20,
      });
      expect(runToEnd(machine)).toMatchObject({ kind: 'halt' });
      results.ours = machine.memory.peekBytes(...range);
      const chords = keys.map(([, ...chord]) => chord);
      const qemu = await bootInQemu(image, {
        medium,
        size: medium === 'cdrom' ? 0 : sectorCount * SECTOR,
        attached,
        arguments: ['-m', `${memory}`, ...(options.arguments ?? [])],
        dump: [range],
        keys: chords,
      });
      [results.theirs] = qemu.memory;
    });
    cases.forEach((entry, index) =>
      it(entry.name, () => {
        const recordIn = (bytes) =>
          decode(bytes.subarray(index * RECORD_SIZE, (index + 1) * RECORD_SIZE), entry);
        expect(recordIn(results.ours)).toEqual(recordIn(results.theirs));
      }),
    );
  });
}
