import { join, relative } from 'node:path';
import { readAttributes } from '../../../adapter/launch';
import { followProject } from '../../../adapter/launch/follow-project';
import { buildCommandFor } from '../../../adapter/launch/project-build';
import { temporaryFolder, testHost } from '../../support/launch';

/** `cli; hlt` and a boot signature, in a disk of two sectors. */
export const IMAGE = Uint8Array.from(
  { length: 1024 },
  (_, at) => ({ 0: 0xfa, 1: 0xf4, 510: 0x55, 511: 0xaa })[at],
);
export const DATA = new Uint8Array(1024);

/** A project on the disk, as a repository of its own. What it gives has paths from the project's folder. */
export function project(files) {
  const folder = temporaryFolder({ '.git/HEAD': '', 'kernel.c': '', ...files });
  const shorten = (value) =>
    JSON.parse(JSON.stringify(value), (_, item) =>
      typeof item === 'string' && item.startsWith(folder)
        ? relative(folder, item).replaceAll('\\', '/') || '.'
        : item,
    );
  const read = (attributes) => readAttributes({ program: 'kernel.c', ...attributes }, folder);
  return {
    folder,
    path: (name) => join(folder, name),
    follow: (attributes) => shorten(followProject(read(attributes), testHost)),
    build: (attributes) => shorten(buildCommandFor(read({ build: true, ...attributes }), testHost)),
  };
}
