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

export function machineFor(bytes, { bios = 'standard', medium = 'hard-disk', keys = '', ...options } = {}) {
  const disk = diskOf(bytes, medium === 'floppy' ? 2880 : options.sectorCount);
  const profile = findProfile(bios);
  return new Machine({ disk, medium, profile, programSectors: [0], keys: parseKeys(keys), ...options });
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
  const machine = machineFor(bytes, options);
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
export const END_OF_INTERRUPT = 'push %ax; mov $0x20,%al; out %al,$0x20; pop %ax';

/** The path of a source in `programs/`. */
export const programPath = (name) => fileURLToPath(new URL(`programs/${name}`, import.meta.url));
