import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';

// One user's sitting: each test goes on from where the one before it stopped.
describeWith(['chromium'], 'debugging boot1.S in a bare editor', () => {
  let editor;
  const textOf = async (selector) =>
    (await editor.page.locator(selector).allInnerTexts()).join('\n').replaceAll('\u00a0', ' ');
  const shows = (selector, pattern) =>
    eventually(async () => expect(await textOf(selector)).toMatch(pattern));

  async function runToCursor(text) {
    await editor.show('boot1.S', text);
    await editor.command('editor.debug.action.runToCursor');
    await editor.waitForStop(new RegExp(`^${text}`));
  }

  beforeAll(async () => {
    editor = await openEditor({
      files: { 'boot1.S': readFileSync('examples/boot1/boot1.S') },
      open: 'boot1.S',
    });
  });
  afterAll(() => editor?.close());

  it('shows the bytes free, and a symbol with nothing running', async () => {
    expect(await editor.statusItem().innerText()).toMatch(/\d+ bytes free/);
    await editor.show('boot1.S', 'start:');
    await editor.hover(/^start:/, 'main', /main: label at 0x7c3e/);
    await editor.screenshots('editing');
  });

  it('stops on start after F5, and steps', async () => {
    await editor.startDebugging();
    await editor.waitForStop(/^start:/);
    await shows('.debug-variables', /dx\s*=\s*0x0080/);
    await editor.page.keyboard.press('F10');
    await editor.waitForStop(/^main:/);
  });

  it('shows a register and a whole operand on hover', async () => {
    await runToCursor('main.2:');
    await editor.hover(/^main\.2:/, '%si', /0x8dbe/);
    await editor.screenshots('hover');
    await editor.hover(/^main\.2:/, '(', /0x07[^]*0x8dc2/);
  });

  it('says, within view, whether the branch will be taken', async () => {
    await editor.page.keyboard.press('F10');
    await editor.waitForStop(/^je candidate/);
    const line = editor.page.locator('.view-line', { hasText: /je\scandidate/ });
    await eventually(async () => {
      expect(await editor.decorationsOn(/je\scandidate/)).toEqual(['will not jump (ZF=0)']);
      const value = await line.locator('[class*="ced-"]').last().boundingBox();
      const source = await editor.page.locator('.editor-instance').first().boundingBox();
      expect(value.x + value.width).toBeLessThan(source.x + source.width);
    });
    await editor.screenshot('inline-values');
  });

  it('shows the sector below the source', async () => {
    const panel = await editor.webview('.current[role=gridcell]');
    expect(await panel.locator('body').innerText()).toMatch(/55\s+aa/);
  });

  it('goes from seta20 to the line that wrote 0x900', async () => {
    await runToCursor('seta20:');
    await editor.typeInConsole('who 0x900');
    await editor.waitForStop(/^main\.5:/);
  });

  it('steps back, and shows values on the lines just run', async () => {
    await editor.command('workbench.action.focusFirstEditorGroup');
    await editor.page.keyboard.press('F10');
    await editor.waitForStop(/^mov.*%dh/);
    await eventually(async () => expect(await editor.decorationsOn(/^main\.5:/)).toEqual(['[0x900]=0x0380']));
    await editor.page.locator('.debug-toolbar .codicon-debug-step-back').click();
    await editor.waitForStop(/^main\.5:/);
  });

  it('asks who wrote the selection, and a register in the Variables view', async () => {
    await runToCursor('seta20:');
    await editor.show('boot1.S', 'MEM_BOOTED');
    await editor.palette('Bootscope: Who Wrote This?');
    await editor.waitForStop(/^main\.5:/);

    await editor.page
      .locator('.debug-variables .monaco-list-row', { hasText: /^si/ })
      .click({ button: 'right' });
    await editor.pickFromMenu('Who Wrote This?');
    await editor.waitForStop(/^main\.3:\s*add.*%si/);
  });

  it('shades the lines that have run, with their counts', async () => {
    await runToCursor('main.5:');
    await editor.palette('Toggle Shading of Lines That Ran');
    await editor.show('boot1.S', 'main.2:');
    // The third entry is the active FreeBSD one.
    const drawn = () => editor.decorationsOn(/^main\.2:/);
    await eventually(async () => expect(await drawn()).toContain('3×'));
    await editor.screenshots('line-counts');
    await editor.palette('Toggle Shading of Lines That Ran');
    await eventually(async () => expect(await drawn()).not.toContain('3×'));
  });

  it('opens the Disassembly view at the present instruction', async () => {
    await editor.command('debug.action.openDisassemblyView');
    await shows('.disassembly-view .monaco-list-row', /0x7c89 .*mov %dx,0x900/);
    await editor.screenshot('disassembly');
  });
});
