import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { EXAMPLES } from '../support/launch';
import { BOOT1_TEXT } from '../support/debug-run';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';
import { openPanels, runToLine } from './panel-driver';
import { expectRoomToRead } from './room';

describeWith(['chromium'], 'getting started, at 1280 by 720', () => {
  let editor;
  let panels;
  const acceptDialog = (label) =>
    editor.page.locator('.quick-input-widget').getByRole('button', { name: label }).click();

  beforeAll(async () => {
    editor = await openEditor({
      files: { 'boot1.S': '# Mine\nnop\n' },
      viewport: { width: 1280, height: 720 },
    });
  });
  afterEach(({ task }) => task.result.state === 'fail' && editor.screenshot(`failed ${task.name}`));
  afterAll(() => editor?.close());

  it('has a details page with nothing broken, whose commands exist', async () => {
    await editor.command('extension.open', 'bootscope.bootscope');
    const page = await editor.webview('h2:has-text("Start here")');
    const text = await page.locator('body').innerText();
    expect(text).not.toMatch(/npm|clone/);
    // Neither a picture nor a link can lead to a file in the extension.
    expect(await page.locator('img, a[href]:not([href="#"])').count()).toBe(0);
    const { commands } = JSON.parse(readFileSync('package.json', 'utf8')).contributes;
    const titles = commands.map(({ title }) => `Bootscope: ${title.replace('...', '')}`);
    const named = await page.locator('strong', { hasText: 'Bootscope:' }).allInnerTexts();
    expect(named.length).toBeGreaterThan(0);
    expect(titles).toEqual(expect.arrayContaining(named));
    await editor.screenshot('details');
  });

  it('opens the manual, with its pictures', async () => {
    await editor.palette('Bootscope: Open the Manual');
    await editor.page.getByText('Bootscope Manual').waitFor();
    await editor.page.keyboard.insertText('panels');
    await editor.page.locator('.quick-input-list .monaco-list-row', { hasText: 'panels.md' }).click();
    const picture = (await editor.webview('h1:has-text("Panels")')).locator('img').first();
    await eventually(async () =>
      expect(await picture.evaluate((image) => image.naturalWidth)).toBeGreaterThan(0),
    );
    await editor.command('workbench.action.closeAllEditors');
  });

  it("copies the example from the walkthrough, and leaves the user's own file alone", async () => {
    await editor.palette('Bootscope: Take the boot1 Tour');
    await editor.webview('h1:has-text("from power-on to BTX")');
    await editor.screenshot('walkthrough');
    await editor.page.getByRole('button', { name: 'Copy the Example' }).click();
    await acceptDialog('Copy Here');
    await eventually(() =>
      expect(readFileSync(editor.path('boot1-example/boot1.S'), 'utf8')).toBe(BOOT1_TEXT),
    );
    expect(readFileSync(editor.path('boot1.S'), 'utf8')).toBe('# Mine\nnop\n');
  });

  it('leads through the boot', async () => {
    await editor.page.getByRole('button', { name: 'Start the Tour' }).click();
    panels = await openPanels(editor);
    const stops = [
      [/rep movsw/, /1 of 6.* copying .* 44\/512/],
      [/^main\.1:/, /2 of 6.* from LBA 0 .* Partition table: 07 a5 \*a5 83/],
      [/^main\.5:/, /3 of 6.* entry 3: type 0xa5 matches; active/],
      [/^seta20:/, /4 of 6.* BTX header/],
      [/ljmp \$0,\$MEM_BTX_ENTRY/, /5 of 6.* A20 on/],
      [/^xread:/, /6 of 6.* CS:IP 0000:0725/],
    ];
    for (const [index, [line, text]] of stops.entries()) {
      if (index > 0) await panels.press('Next');
      await editor.waitForStop(line);
      await panels.shows('body', text);
      await editor.screenshot(`tour-${index + 1}`);
    }
    await panels.press('Back');
    await panels.shows('.guide', '5 of 6');
    await panels.press('Leave the tour');
    await panels.frame.locator('.guide').waitFor({ state: 'detached' });
    await editor.stopDebugging();
  });

  it('leaves room to read the source, the registers and each panel', async () => {
    await editor.show('boot1-example/boot1.S');
    await editor.startDebugging();
    await runToLine(editor, 'boot1-example/boot1.S', 'seta20:');
    await expectRoomToRead(editor, panels);
    await editor.stopDebugging();
  });

  it('makes a new boot sector that boots', async () => {
    await editor.palette('Bootscope: New Boot Sector');
    await editor.page.locator('.quick-input-list .monaco-list-row', { hasText: 'GNU as' }).click();
    await acceptDialog(/Create|OK/);
    await panels.shows('h2', 'boot.S');
    expect(readFileSync(editor.path('boot.S'))).toEqual(readFileSync(join(EXAMPLES, 'hello', 'hello.S')));
    await editor.startDebugging();
    await editor.page.keyboard.press('F5');
    await panels.tab('Screen');
    await panels.shows('.text-display', 'Hello from the boot sector!');
    await editor.screenshot('new-boot-sector');
  });
});
