import { mkdtempSync, rmSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

function worksInTemporaryFolder(attempt) {
  const folder = mkdtempSync(join(tmpdir(), 'bootscope-probe-'));
  try {
    writeFileSync(join(folder, 'file'), '');
    return attempt(folder);
  } catch {
    return false;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Windows lets only an administrator make one, or anyone in Developer Mode. */
export const HAS_SYMBOLIC_LINKS = worksInTemporaryFolder((folder) => {
  symlinkSync('file', join(folder, 'link'));
  return true;
});

/** Whether a file can be made long without taking the space. On NTFS and HFS+ it cannot. */
export const HAS_SPARSE_FILES =
  process.platform !== 'win32' &&
  worksInTemporaryFolder((folder) => {
    const size = 4 * 2 ** 20;
    truncateSync(join(folder, 'file'), size);
    return statSync(join(folder, 'file')).blocks * 512 < size;
  });
