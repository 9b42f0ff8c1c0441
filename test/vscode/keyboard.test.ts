import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { programPath } from '../emulator/machine/rig';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';
import { openPanels } from './panel-driver';

const FILE = 'held-key.S';
const files = {
  [FILE]: readFileSync(programPath(FILE), 'utf8'),
  'endless.s': '.code16\n1: inc %eax\njmp 1b\n',
};

describeWith(['chromium'], 'the Screen panel and long checks in a real editor', () => {
  let editor, panels;
  beforeAll(async () => {
    editor = await openEditor({ files, open: FILE, settings: { 'bootscope.check.maxInstructions': 1e12 } });
  });
  afterAll(() => editor?.close());

  const scanCodesAre = (codes) => panels.shows('.output[aria-label^="Debug port"]', new RegExp(`^${codes}$`));
  /** The column of the block's left edge, or -1 between two frames. */
  const blockColumn = () =>
    panels.frame.locator('canvas').evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 95, 320, 1);
      return Math.floor(data.findIndex((value, at) => at % 4 === 1 && value > 0) / 4);
    });

  it('keeps a key down for as long as it is held, with its repeats', async () => {
    await editor.startDebugging();
    await editor.command('workbench.action.debug.continue');
    panels = await openPanels(editor);
    await panels.tab('Screen');
    await eventually(async () => expect(await blockColumn()).toBe(10));
    await panels.frame.locator('.monitor').click();
    await editor.page.keyboard.down('ArrowRight');
    await eventually(async () => expect(await blockColumn()).toBeGreaterThan(30));
    await scanCodesAre('E0 4D');
    await editor.page.keyboard.down('ArrowRight');
    await scanCodesAre('E0 4D E0 4D');
    await editor.page.keyboard.up('ArrowRight');
    await scanCodesAre('E0 4D E0 4D E0 CD');
    await editor.screenshot('held-key');
  });

  it('sends a lone modifier, and lets go of every key when the focus leaves', async () => {
    await editor.page.keyboard.down('ShiftRight');
    await scanCodesAre('.* CD 36');
    await editor.page.keyboard.down('KeyA');
    await scanCodesAre('.* CD 36 1E');
    await editor.show(FILE);
    await scanCodesAre('.* CD 36 1E 9E B6');
    for (const key of ['KeyA', 'ShiftRight']) await editor.page.keyboard.up(key);
    await editor.stopDebugging();
  });

  it('shows the progress of a check, and cancels it', async () => {
    await editor.show('endless.s');
    const finished = editor.command('bootscope.check');
    const toast = editor.page.locator('.notification-toast', { hasText: 'Checking endless.s: standard' });
    await toast.getByRole('button', { name: 'Cancel' }).click();
    await finished;
    await toast.waitFor({ state: 'hidden' });
  });
});
