import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { inject } from 'vitest';
import { startCodeServer, windowUrl, writeSettings } from '../../../scripts/lib/code-server.mjs';
import { findOnPath } from '../../support/find-on-path';

/** Long, because a loaded machine is slow; a passing test never waits it out. */
export const PATIENCE = Number(process.env.BOOTSCOPE_PATIENCE ?? 180) * 1000;

const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
}

/** Installs an unpacked extension as the editor itself would record it. */
function addExtension(extensions, source) {
  const { publisher, name, version } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  const id = `${publisher}.${name}`;
  const path = join(extensions, id);
  cpSync(source, path, { recursive: true });
  const index = join(extensions, 'extensions.json');
  const entry = { identifier: { id }, version, location: { scheme: 'file', path }, relativeLocation: id };
  writeFileSync(index, JSON.stringify([...JSON.parse(readFileSync(index, 'utf8')), entry]));
}

/** A code-server with the packaged extension and a folder of its own, and a browser page to show it in. */
export async function startWorkbench({
  files = {},
  settings = {},
  extensions = [],
  flags = [],
  viewport = { width: 1400, height: 900 },
}) {
  const profile = realpathSync(mkdtempSync(join(tmpdir(), 'bootscope-')));
  const folder = join(profile, 'boot');
  const socket = join(profile, 'driver.sock');
  writeFiles(folder, files);
  writeSettings(profile, { 'workbench.colorTheme': 'Dark Modern', ...settings });
  cpSync(inject('installedExtensions'), join(profile, 'extensions'), { recursive: true });
  for (const source of extensions) addExtension(join(profile, 'extensions'), source);

  const server = await startCodeServer(profile, {
    flags: ['--auth', 'none', ...flags],
    env: { BOOTSCOPE_DRIVER_SOCKET: socket },
  });
  const browser = await chromium.launch({ executablePath: findOnPath('chromium'), args: OFFLINE });
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(PATIENCE);
  return {
    page,
    folder,
    socket,
    openWindow: (root, paths) => page.goto(windowUrl(server.origin, root, paths)),
    async close() {
      await browser.close();
      await server.stop();
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
