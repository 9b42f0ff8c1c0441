import { type BiosProfile, findProfile, Machine } from '../../emulator';
import { LaunchError } from '../common/launch-error';
import type { Launch } from './types';

export function profileNamed(name = 'standard'): BiosProfile {
  const profile = findProfile(name);
  if (!profile) throw new LaunchError(`There is no BIOS profile "${name}".`);
  return profile;
}

/** As in `keys`, a backslash and an n stand for a line end. */
const serialBytes = (text: string): Uint8Array => new TextEncoder().encode(text.replaceAll('\\n', '\n'));

/** A machine at power-on. Any number of them can share one launch. */
export function createMachine(launch: Launch, options: { bios?: string; clockStart?: number } = {}): Machine {
  const { disk, medium, volumes, kernel, memorySize, programSectors, keys } = launch;
  const profile = profileNamed(options.bios ?? launch.attributes.bios);
  const serialInput =
    launch.attributes.serial === undefined ? undefined : serialBytes(launch.attributes.serial);
  return new Machine({
    ...{ disk, medium, volumes, kernel: kernel?.start, memorySize },
    ...{ profile, programSectors, keys, serialInput, clockStart: options.clockStart },
  });
}
