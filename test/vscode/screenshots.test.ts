// Pictures of every panel in every theme, written to test-results/. With UPDATE_DOCS=1, also docs/images/.
import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { ROOT } from '../../scripts/lib/root.mjs';
import { BOOT1_TEXT } from '../support/debug-run';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';
import { openPanels, runToLine } from './panel-driver';
import { expectRoomToRead } from './room';

const DOC_IMAGES = {
  'boot1.png': 'window',
  'sector.png': 'panel-sector-dark',
  'relocation.png': 'panel-relocation-dark',
  'partitions.png': 'panel-partitions-light',
  'memory.png': 'panel-memory-dark',
  'timeline.png': 'panel-timeline-light',
};

const resultPath = (name) => join(ROOT, 'test-results', `${name}.png`);

describeWith(['chromium'], 'the panels at 1400 by 900', () => {
  let editor;
  let panels;

  /** Takes each named picture in each theme, and checks that nothing runs off the panel's side. */
  async function capture(pictures) {
    for (const theme of ['light', 'contrast', 'dark']) {
      await editor.setTheme(theme);
      await panels.frame.locator(`body.vscode-${theme === 'contrast' ? 'high-contrast' : theme}`).waitFor();
      for (const [name, arrange] of Object.entries(pictures)) {
        await arrange();
        await editor.page.mouse.move(700, 2);
        await panels.frame.locator('body').screenshot({ path: resultPath(`panel-${name}-${theme}`) });
        const overflowing = await panels.frame
          .locator('body, .tabs, #panel, .scroll, .byte-grid')
          .evaluateAll((all) =>
            all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.className),
          );
        expect(overflowing, `${name}, ${theme}`).toEqual([]);
      }
    }
  }

  beforeAll(async () => {
    editor = await openEditor({
      files: { 'boot1.S': BOOT1_TEXT },
      open: 'boot1.S',
      settings: { 'editor.tabSize': 8 },
    });
    await editor.startDebugging();
    panels = await openPanels(editor);
  });

  afterEach(({ task }) => task.result.state === 'fail' && editor.screenshot(`failed ${task.name}`));

  afterAll(async () => {
    await editor?.close();
    if (!process.env.UPDATE_DOCS) return;
    const folder = join(ROOT, 'docs', 'images');
    mkdirSync(folder, { recursive: true });
    for (const [name, result] of Object.entries(DOC_IMAGES))
      copyFileSync(resultPath(result), join(folder, name));
  });

  it('leave the source and the registers in view, in the middle of the scan', async () => {
    await panels.tab('Partitions');
    await editor.breakAt('boot1.S', 'cmpb $TYPE_FREEBSD');
    for (const entry of [1, 2, 3]) {
      await editor.command('workbench.action.debug.continue');
      await panels.shows('.entry.reading .number', `${entry}`);
    }
    await eventually(async () =>
      expect(await editor.page.locator('.debug-variables').innerText()).toMatch(/si =\s*0x8dde/),
    );
    await editor.hover(/no_slice,%si/, '%si', '0x8dde');
    await editor.screenshot('window');
    await capture({ partitions: () => panels.tab('Partitions') });
    await editor.command('workbench.debug.viewlet.action.removeAllBreakpoints');
  });

  it('fit, in the middle of a copy', async () => {
    await panels.tab('Timeline');
    await panels.press(/Copied 512 bytes to 0x700/);
    await editor.waitForStop(/rep movsw/);
    await panels.tab('Relocation');
    for (let round = 1; round <= 5; round++) {
      await panels.press('Copy One Round');
      await panels.shows('.facts', `${2 * round}/512`);
    }
    await capture({ relocation: () => panels.tab('Relocation'), sector: () => panels.tab('Sector') });
  });

  it('fit, with the next stage loaded', async () => {
    await runToLine(editor, 'boot1.S', 'seta20:');
    await editor.command('workbench.action.debug.stepOver');
    await editor.waitForStop(/call wait_8042/);
    await expectRoomToRead(editor, panels);
    await panels.tab('Memory');
    await capture({
      bytes: async () => {
        await panels.press(/BTX header/);
        await panels.shows('.byte-bar', '0x9000');
      },
      memory: async () => {
        await panels.press('Map');
        await panels.shows('.map', 'BTX header');
      },
    });
  });

  it('fit, at the end of the boot', async () => {
    await panels.tab('Timeline');
    await editor.command('workbench.action.debug.continue');
    await panels.shows('.timeline', 'The boot ends here');
    await capture({ screen: () => panels.tab('Screen') });
    await panels.tab('Timeline');
    await panels.press(/Jumped to 0x9010/);
    await panels.shows('.now', '9010');
    await capture({ timeline: () => panels.tab('Timeline') });
  });
});
