import { fileURLToPath } from 'node:url';
import { assemble } from '../../../assembler/index';
import { Machine, findProfile, parseKeys } from '../../../emulator/index';

export const SECTOR = 512;

/** 16-bit code at 0x7c00. */
export function build(source) {
  const text = new TextEncoder().encode(`.code16\n${source}\n`);
  const { ok, bytes, diagnostics, symbols } = assemble({ path: 'test.s', files: { read: () => text } });
  if (!ok) throw new Error(JSON.stringify(diagnostics));
  return { bytes, at: Object.fromEntries(symbols.map(({ name, value }) => [name, Number(value)])) };
}

/** `source`, then `cli; hlt`, then `after`, with a signature. */
export const bootSector = (source, after = '') =>
  build(`${source}\ndone: cli; hlt\n${after}\n.org 510\n.word 0xaa55`);

/** Past `bytes`, each sector is filled with the low byte of its number. */
export function diskOf(bytes, sectorCount = 16_384) {
  const readSector = (lba) => {
    if (lba * SECTOR >= bytes.length) return new Uint8Array(SECTOR).fill(lba % 256);
    const sector = new Uint8Array(SECTOR);
    sector.set(bytes.subarray(lba * SECTOR, (lba + 1) * SECTOR));
    return sector;
  };
  return { sectorCount, readSector };
}

export const CD_SECTOR = 2048;
/** Where `cdOf` puts the boot image. */
export const BOOT_IMAGE_LBA = 20;

/** The least that makes a bootable CD, after the El Torito specification. The BIOS loads `sectors` of 512 bytes. */
export function cdOf(image, { emulation = 0, segment = 0, sectors = emulation ? 1 : 4 } = {}) {
  const cd = Buffer.alloc((BOOT_IMAGE_LBA + Math.ceil(image.length / CD_SECTOR) + 8) * CD_SECTOR);
  cd.write('\x01CD001\x01', 16 * CD_SECTOR, 'latin1');
  cd.write('\0CD001\x01EL TORITO SPECIFICATION', 17 * CD_SECTOR, 'latin1');
  cd.writeUInt32LE(19, 17 * CD_SECTOR + 0x47);
  const catalog = cd.subarray(19 * CD_SECTOR);
  catalog[0] = 1;
  catalog.set([0xaa, 0x55, 0x55, 0xaa, 0x88, emulation], 0x1c);
  catalog.writeUInt16LE(segment, 0x22);
  catalog.writeUInt16LE(sectors, 0x26);
  catalog.writeUInt32LE(BOOT_IMAGE_LBA, 0x28);
  cd.set(image, BOOT_IMAGE_LBA * CD_SECTOR);
  return cd;
}

/** For a CD, `bytes` is the whole of it. `attached` lists more volumes, as `[kind, bytes]`. */
export function machineFor(
  bytes,
  { bios = 'standard', medium = 'hard-disk', keys = '', attached = [], ...options } = {},
) {
  const disk = diskOf(bytes, { floppy: 2880, cdrom: bytes?.length / SECTOR }[medium] ?? options.sectorCount);
  const volumes = [[medium, bytes], ...attached].map(([kind, contents], index) => ({
    ...{ index, kind, name: `volume ${index}` },
    disk: index === 0 ? disk : diskOf(contents, contents.length / SECTOR),
  }));
  const profile = findProfile(bios);
  return new Machine({
    disk,
    medium,
    volumes,
    profile,
    programSectors: [0],
    keys: parseKeys(keys),
    ...options,
  });
}

/** Runs through waits, as the command line does, until the guest has been quiet for long. */
export function runToEnd(machine, maxSteps = 50_000_000) {
  const end = machine.steps + maxSteps;
  let waited = 0;
  for (;;) {
    const result = machine.run(end - machine.steps);
    if (result.kind !== 'idle' || result.quietMilliseconds > 5000) return { ...result, waited };
    waited += result.milliseconds;
  }
}

export function collect(machine, kind) {
  const events = [];
  machine.on(kind, (event) => events.push(event));
  return events;
}

/** Boots `source` to its end. `options.after` is code and data to put behind it. */
export function boot(source, { after, ...options } = {}) {
  const { bytes, at } = bootSector(source, after);
  const machine = machineFor(options.medium === 'cdrom' ? cdOf(bytes) : bytes, options);
  const [calls, transfers, output] = ['bios-call', 'disk-transfer', 'output'].map((kind) =>
    collect(machine, kind),
  );
  const result = runToEnd(machine);
  const printed = output.map(({ text }) => text).join('');
  return {
    machine,
    cpu: machine.cpu,
    at,
    result,
    calls,
    transfers,
    printed,
    log: calls.map(({ text }) => text),
  };
}

export const hook = (vector, label) => `movl $${label},${vector}*4`;
/** Lets FS reach all 4 GiB from real mode. */
export const UNREAL_MODE = `pushf; cli; lgdt 1f; mov %cr0,%eax; inc %ax; mov %eax,%cr0; push $8; pop %fs; dec %ax; mov %eax,%cr0
  popf; jmp 2f; 1: .word 15; .long 1b; .word 0; .quad 0x00cf92000000ffff; 2:`;
export const END_OF_INTERRUPT = 'push %ax; mov $0x20,%al; out %al,$0x20; pop %ax';

/** The path of a source in `programs/`. */
export const programPath = (name) => fileURLToPath(new URL(`programs/${name}`, import.meta.url));
