import { isFile } from '../common/files';
import { isSamePath, relativePath } from '../common/paths';
import { UNKNOWN } from '../project/make/words';
import { bootDriveOf, bootFileOf, type Plan } from '../project/plan/plan';
import { MOST_MEMORY } from './attributes';
import type { Host, LaunchAttributes } from './types';

/** The attributes that boot as the plan does, under those that were given, and the notes that tell of them. */
export function attributesFromPlan(
  plan: Plan,
  given: LaunchAttributes,
  host: Host,
): { attributes: LaunchAttributes; notes: string[] } {
  const notes: string[] = [];
  const shown = (path: string) => relativePath(plan.folder, path).replaceAll(UNKNOWN, '…');
  const isThere = (path: string) => {
    if (!isFile(path, host)) notes.push(`${shown(path)} is not there, so the machine starts without it.`);
    return isFile(path, host);
  };
  const { setup, toldBy } = plan;
  const boot = bootDriveOf(setup, host);
  const bootFile = bootFileOf(setup, host);
  const own = given.kernel ?? given.disk;
  const inferred: LaunchAttributes = {};

  if (own === undefined) {
    if (!boot) inferred.kernel = bootFile;
    else if (boot.device !== 'cdrom') inferred.disk = bootFile;
  }
  const bootsSame = own === undefined || isSamePath(own, bootFile);
  if (toldBy && bootsSame && boot && boot.device !== 'cdrom')
    inferred.layout = boot.device === 'floppy' ? 'floppy' : 'raw';
  if (!given.drives) inferred.drives = setup.disks.filter((file) => file !== bootFile).filter(isThere);
  if (!given.cdrom && setup.cdrom && (setup.cdrom === bootFile ? own === undefined : isThere(setup.cdrom)))
    inferred.cdrom = setup.cdrom;
  if (!boot && given.disk === undefined) {
    if (!given.initrd) inferred.initrd = setup.initrd.filter(isThere);
    if (!setup.append?.includes(UNKNOWN)) inferred.append = setup.append;
    else if (given.append === undefined)
      notes.push("The kernel's command line comes from a command, which was not run.");
  }
  if (setup.floppy && setup.floppy !== bootFile)
    notes.push(`${shown(setup.floppy)} is left out: there is a floppy only when it is booted.`);
  if (setup.memory) inferred.memory = Math.min(setup.memory, MOST_MEMORY);

  const taken: LaunchAttributes = Object.fromEntries(
    Object.entries(inferred).filter(
      ([key, value]) =>
        given[key as keyof LaunchAttributes] === undefined && value !== undefined && String(value) !== '',
    ),
  );
  const told = describe(taken, setup.memory, shown);
  if (!toldBy && own === undefined) {
    const why = plan.builder ? 'the Makefile makes it' : 'it lies there';
    notes.unshift(`No command for QEMU or Bochs was found. ${shown(bootFile)} is booted, since ${why}.`);
  } else if (told) {
    notes.unshift(`From ${toldBy}: ${told}.`);
  }
  const attributes = { ...given, ...taken };
  delete attributes.program;
  return { attributes, notes };
}

function describe(taken: LaunchAttributes, wantedMemory = 0, shown: (path: string) => string): string {
  const { kernel, disk, layout, drives, cdrom, append, initrd, memory } = taken;
  const medium = layout === 'floppy' ? 'a floppy' : 'a hard disk';
  return [
    kernel && `${shown(kernel)} as a kernel`,
    disk ? `${shown(disk)}${layout ? ` as ${medium}` : ''}` : layout && `the image is ${medium}`,
    cdrom && `the CD ${shown(cdrom)}`,
    drives && `the hard disk${drives.length > 1 ? 's' : ''} ${drives.map(shown).join(', ')}`,
    append && `the command line "${append}"`,
    initrd && `the initrd ${initrd.map(shown).join(', ')}`,
    memory &&
      `${memory} MiB of memory${wantedMemory > memory ? `, which is the most, in place of ${wantedMemory}` : ''}`,
  ]
    .filter(Boolean)
    .join('; ');
}
