export type BootDevice = 'floppy' | 'hard-disk' | 'cdrom';

/** The machine that a project's command for QEMU or Bochs asks for. Files are as the command names them. */
export interface Setup {
  floppy?: string;
  /** In the order of their BIOS numbers. */
  disks: string[];
  cdrom?: string;
  /** The devices that the BIOS tries. */
  order: BootDevice[];
  kernel?: string;
  append?: string;
  initrd: string[];
  /** In MiB. */
  memory?: number;
  /** The command gives UEFI firmware in place of a BIOS. */
  isUefi?: boolean;
}

export interface Drive {
  device: BootDevice;
  file: string;
}

/** The drives that could boot, in the order that they are tried. */
export function bootOrder({ floppy, disks, cdrom, order }: Setup): Drive[] {
  const files = { floppy, 'hard-disk': disks.at(0), cdrom };
  return [...new Set<BootDevice>([...order, 'hard-disk', 'floppy', 'cdrom'])].flatMap((device) => {
    const file = files[device];
    return file === undefined ? [] : [{ device, file }];
  });
}

export function filesOf({ kernel, floppy, disks, cdrom, initrd }: Setup): string[] {
  return [kernel, floppy, ...disks, cdrom, ...initrd].filter((file) => file !== undefined);
}

export function mapFiles(setup: Setup, change: (file: string) => string): Setup {
  const { floppy, disks, cdrom, kernel, initrd } = setup;
  return {
    ...setup,
    floppy: floppy && change(floppy),
    disks: disks.map(change),
    cdrom: cdrom && change(cdrom),
    kernel: kernel && change(kernel),
    initrd: initrd.map(change),
  };
}
