import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { EXAMPLES } from '../support/launch';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';

const EXAMPLE = join(EXAMPLES, 'c-kernel');
const files = Object.fromEntries(
  readdirSync(EXAMPLE)
    .filter((name) => /^Makefile$|\.(c|h|S|ld)$/.test(name))
    .map((name) => [name, readFileSync(join(EXAMPLE, name), 'utf8')]),
);
const OFFER = 'Run `make os.img` and boot it';

const savedEntry = (editor) =>
  JSON.parse(readFileSync(editor.path('.vscode/launch.json'), 'utf8')).configurations.at(-1);
const button = (editor, name) => editor.page.getByRole('button', { name });
const notification = (editor, hasText) => editor.page.locator('.notification-toast', { hasText });
const isDebugging = (editor) => editor.evaluate((vscode) => vscode.debug.activeDebugSession !== undefined);

const buildProblems = (editor) =>
  editor.evaluate((vscode) =>
    vscode.languages
      .getDiagnostics()
      .flatMap(([uri, list]) => list.map((each) => ({ uri, each })))
      .filter(({ each }) => each.source === 'make' && each.severity === vscode.DiagnosticSeverity.Error)
      .map(({ uri, each }) => `${uri.path.split('/').pop()}:${each.range.start.line + 1}: ${each.message}`),
  );

/** Edits in the editor and does not save, as someone does who then presses F5. */
async function replace(editor, name, from, to) {
  await editor.show(name, from);
  await editor.evaluate(
    (vscode, length, text) => {
      const shown = vscode.window.activeTextEditor;
      const { start } = shown.selection;
      return shown.edit((edit) => edit.replace(new vscode.Range(start, start.translate(0, length)), text));
    },
    from.length,
    to,
  );
}

const lineOf = (name, text) => files[name].slice(0, files[name].indexOf(text)).split('\n').length;

describeWith(['chromium', 'gnu', 'make'], 'a project in C', () => {
  let editor;
  beforeAll(async () => {
    editor = await openEditor({ files });
  });
  afterAll(() => editor?.close());

  it('runs nothing and saves nothing when the offer is cancelled', async () => {
    await editor.breakAt('kernel.c', 'print_number(cursor, tick)');
    await editor.page.keyboard.press('F5');
    await button(editor, OFFER).waitFor();
    await editor.screenshot('c-project-offer');
    await button(editor, 'Cancel').click();
    await button(editor, OFFER).waitFor({ state: 'hidden' });
    expect(readdirSync(editor.folder).sort()).toEqual(Object.keys(files).sort());
  });

  it('goes from F5 through the offer to a breakpoint in C, and hovers a structure', async () => {
    await editor.show('kernel.c');
    await editor.page.keyboard.press('F5');
    await button(editor, OFFER).click();
    await editor.waitForStop(/^start:/);
    expect(savedEntry(editor)).toMatchObject({ program: '${workspaceFolder}/Makefile', build: 'os.img' });
    await editor.page.keyboard.press('F5');
    await editor.waitForStop(/^print_number\(cursor, tick\);/);
    // "Hello from C.\n" was printed on row 1, and then "Tick ".
    expect(await editor.hover(/print_number\(cursor/, 'cursor', /column/)).toMatch(
      /row\D+2[^]*column\D+5[^]*GREY/,
    );
    await editor.screenshots('c-project-hover');
  });

  it('builds again on Restart', async () => {
    await replace(editor, 'kernel.c', '"Tick "', '"Timer tick "');
    await editor.command('workbench.action.debug.restart');
    await editor.waitForStop(/^start:/);
    expect(readFileSync(editor.path('os.img'), 'latin1')).toContain('Timer tick ');
    await editor.stopDebugging();
  });

  it('lists a typo in Problems, and does not boot the old image', async () => {
    await replace(editor, 'screen.c', 'cursor->row++', 'cursor->rwo++');
    await editor.page.keyboard.press('F5');
    await editor.page.locator('.statusbar-item', { hasText: 'Not started: 1 error' }).waitFor();
    expect(await buildProblems(editor)).toEqual([
      expect.stringMatching(new RegExp(`^screen.c:${lineOf('screen.c', 'cursor->row++')}: .*rwo`)),
    ]);
    await editor.screenshot('c-project-typo');
    expect(await isDebugging(editor)).toBe(false);
  });

  it('does not ask again, whichever file is in front', async () => {
    await replace(editor, 'screen.c', 'cursor->rwo++', 'cursor->row++');
    for (const name of ['kernel.ld', 'boot.S']) {
      await editor.show(name);
      await editor.page.keyboard.press('F5');
      await editor.waitForStop(/^start:/);
      await editor.page.keyboard.press('F5');
      await editor.waitForStop(/^print_number/);
      await editor.stopDebugging();
    }
    expect(await buildProblems(editor)).toEqual([]);
  });

  it('names a missing tool, and boots the image that is there', async () => {
    writeFileSync(editor.path('Makefile'), files.Makefile.replace('LD = $(CROSS)ld', 'LD = i386-absent-ld'));
    await replace(editor, 'kernel.c', 'Done.', 'Over.');
    await editor.page.keyboard.press('F5');
    await notification(
      editor,
      /needs i386-absent-ld, which is not installed.*os\.img is booted as it is/,
    ).waitFor();
    await editor.waitForStop(/^start:/);
    await editor.stopDebugging();
  });
});

describeWith(['chromium', 'gnu', 'make'], 'a small window, with more than one project', () => {
  const ordinary = { 'tool/main.c': 'int main(void) { return 0; }\n', 'tool/Makefile': 'main: main.c\n' };
  const moved = Object.entries(files).map(([name, text]) => [`os/${name}`, text]);
  let editor;
  beforeAll(async () => {
    editor = await openEditor({
      files: { ...ordinary, ...Object.fromEntries(moved) },
      viewport: { width: 900, height: 600 },
    });
  });
  afterAll(() => editor?.close());

  it("leaves F5 in an ordinary C program to the editor's own choice", async () => {
    await editor.show('tool/main.c');
    await editor.page.keyboard.press('F5');
    await editor.page.locator('.quick-input-widget:visible, .monaco-dialog-box').waitFor();
    await editor.screenshot('c-project-ordinary');
    expect(await editor.page.locator('.monaco-dialog-box', { hasText: 'boot' }).count()).toBe(0);
    await editor.page.keyboard.press('Escape');
    await editor.command('workbench.actions.view.problems');
    await editor.page.getByRole('tab', { name: /Problems/ }).waitFor();
    expect(await editor.page.getByRole('tab', { name: /Bootscope|Testing/ }).count()).toBe(0);
  });

  it('boots the boot sector alone, and offers its project meanwhile', async () => {
    await editor.show('os/boot.S');
    await editor.page.keyboard.press('F5');
    await editor.waitForStop(/^start:/);
    await button(editor, OFFER).waitFor();
    await editor.screenshot('c-project-boot-sector');
    expect(existsSync(editor.path('os/os.img'))).toBe(false);
    await button(editor, OFFER).click();
    await eventually(async () =>
      expect(await editor.evaluate((vscode) => vscode.debug.activeDebugSession?.name)).toBe('os.img'),
    );
    await editor.waitForStop(/^start:/);
    await editor.breakAt('os/interrupts.c', 'ticks++');
    await editor.page.keyboard.press('F5');
    await editor.waitForStop(/^ticks\+\+/);
    await editor.page.getByRole('treeitem', { name: /Locals/ }).waitFor();
    await editor.screenshot('c-project-small');
    expect(savedEntry(editor)).toMatchObject({ program: '${workspaceFolder}/os/Makefile', build: 'os.img' });
  });
});
