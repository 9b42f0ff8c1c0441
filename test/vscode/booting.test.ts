import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { BOOT1_TEXT } from '../support/debug-run';
import { EXAMPLES } from '../support/launch';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';
import { openPanels } from './panel-driver';

/** `cli; mov $0x1234,%ax; hlt`, with the signature. */
function image(size) {
  const bytes = Buffer.alloc(size);
  bytes.set([0xfa, 0xb8, 0x34, 0x12, 0xf4]);
  bytes.set([0x55, 0xaa], 510);
  return bytes;
}

function cd(bytes) {
  bytes.write('\x01CD001', 0x8000);
  return bytes;
}

const FILES = {
  'boot1.S': BOOT1_TEXT,
  'hello.S': readFileSync(join(EXAMPLES, 'hello', 'hello.S')),
  'notes.md': '# Notes\n',
  'tool.js': 'console.log(1);\n',
  'os/main.s': '.code16\nfirst: cli\n.include "part.s"\n.org 510\n.word 0xaa55\n',
  'os/part.s': 'mov $0x1234,%ax\nhlt\n',
  'kernel/later.s': '.code16\nlater: hlt\n',
  'kernel/link.ld': 'SECTIONS { . = 0x8000; .text : { *(.text) } }\n',
  'sector.bin': image(512),
  'floppy.img': image(1474560),
  'hybrid.iso': cd(image(2 ** 17)),
  'plain.iso': cd(Buffer.alloc(2 ** 17)),
};

// There is no launch.json until the last test, so every F5 here has to work out what is meant.
describeWith(['chromium'], 'what F5 boots', () => {
  let editor;
  const press = (key) => editor.page.keyboard.press(key);
  const sessionName = () => editor.evaluate((vscode) => vscode.debug.activeDebugSession?.name);
  const boots = (name) => eventually(async () => expect(await sessionName()).toBe(name));
  const frontTab = () => editor.evaluate((vscode) => vscode.window.tabGroups.activeTabGroup.activeTab?.label);
  const openAnyFile = (name) =>
    editor.evaluate(
      (vscode, path) => vscode.commands.executeCommand('vscode.open', vscode.Uri.file(path)),
      editor.path(name),
    );
  const notified = (text) =>
    editor.page.locator('.notification-list-item, .monaco-dialog-box', { hasText: text }).waitFor();

  async function showsFirstInstructionNearTheTop() {
    const view = editor.page.locator('.disassembly-view');
    const row = view.locator('.monaco-list-row', { hasText: /0x7c00\s.*cli/ });
    await eventually(async () => {
      const [first, whole] = [await row.boundingBox({ timeout: 2000 }), await view.boundingBox()];
      expect(first.y - whole.y).toBeGreaterThanOrEqual(0);
      expect(first.y - whole.y).toBeLessThan(5 * first.height);
    });
  }

  async function saveAs(command, name) {
    await editor.palette(command);
    const input = editor.page
      .locator('.quick-input-widget', { hasText: command })
      .locator('input[type=text]');
    const question = editor.page.locator('.quick-input-widget', { hasText: 'overwrite' });
    const isAsking = async () => (await input.isVisible()) && !(await question.isVisible());
    await eventually(async () => expect(await input.inputValue()).toMatch(/\.(bin|img)$/));
    await input.fill(editor.path(name));
    // The dialog drops a key that comes while it is reading the folder.
    await eventually(async () => {
      if (await isAsking()) await input.press('Enter', { timeout: 2000 });
      await editor.page.waitForTimeout(1000);
      expect(await isAsking()).toBe(false);
    });
  }

  beforeAll(async () => {
    editor = await openEditor({ files: FILES });
  });
  afterEach(async ({ task }) => {
    if (task.result.state === 'fail') await editor.screenshot(`failed ${task.name}`);
    await press('Escape');
    await editor.stopDebugging();
    await editor.command('notifications.clearAll');
  });
  afterAll(() => editor?.close());

  it.each(['floppy.img', 'sector.bin', 'hybrid.iso'])('is the image %s in front', async (name) => {
    await openAnyFile(name);
    await editor.page.getByRole('button', { name: 'Boot and Debug' }).waitFor();
    await press('F5');
    await boots(name);
    await showsFirstInstructionNearTheTop();
    await editor.screenshot('image');
  });

  it('is the last program, with the Disassembly view in front', async () => {
    expect(await frontTab()).toBe('Disassembly');
    await press('F5');
    await boots('hybrid.iso');
    await showsFirstInstructionNearTheTop();
  });

  it('is the image whose menu was used in the Explorer, and the rows above it can be reached', async () => {
    await editor.command('workbench.action.closeAllEditors');
    await editor.command('workbench.view.explorer');
    await editor.page.getByRole('treeitem', { name: 'floppy.img' }).click({ button: 'right' });
    await editor.pickFromMenu('Boot and Debug');
    await boots('floppy.img');
    await showsFirstInstructionNearTheTop();
    await editor.page.locator('.disassembly-view').hover();
    await eventually(async () => {
      for (const distance of [120, -240, -240]) await editor.page.mouse.wheel(0, distance);
      expect(await editor.page.locator('.disassembly-view').innerText()).toContain('0x7bf8');
    });
  });

  it('is nothing, with the reason, for a CD of data', async () => {
    await openAnyFile('plain.iso');
    await press('F5');
    await notified(/plain\.iso cannot be booted: it has no El Torito boot record/);
    await editor.screenshot('plain-iso');
  });

  it('is the example again after it ended in a bundled source', async () => {
    await editor.show('boot1.S');
    await editor.startDebugging();
    await press('F5');
    await eventually(async () => expect(await frontTab()).toBe('stage2.s'));
    const panels = await openPanels(editor);
    await panels.shows('.stop-message', /halt/i);
    await editor.screenshot('halted');
    await panels.press('1 note');
    await editor.page.locator('.repl', { hasText: 'stand-in' }).waitFor();
    await press('Shift+F5');
    await editor.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await press('F5');
    await boots('boot1.S');
    await editor.waitForStop(/^start: jmp/);
  });

  it('is the program that includes the source in front', async () => {
    await editor.show('os/part.s');
    await press('F5');
    await editor.waitForStop(/^first:/);
  });

  it.each(['kernel/later.s', 'notes.md'])('is the last program, with %s in front', async (name) => {
    await editor.show(name);
    await press('F5');
    await editor.waitForStop(/^first:/);
  });

  it('is the last program, with only the panels open', async () => {
    await editor.command('workbench.action.closeAllEditors');
    await (await openPanels(editor)).frame.getByRole('tab', { name: 'Memory' }).click();
    await press('F5');
    await editor.waitForStop(/^first:/);
  });

  it("is left to another debugger, on a file in that debugger's language", async () => {
    await editor.show('tool.js');
    await press('F5');
    await editor.page.locator('.quick-input-list', { hasText: 'Node.js' }).waitFor();
    expect(await sessionName()).toBeUndefined();
  });

  it('goes to Screen and past the breakpoints, without debugging', async () => {
    await editor.breakAt('hello.S', 'print:\tlodsb');
    await press('Control+F5');
    await (await openPanels(editor)).shows('.text-display', 'Hello from the boot sector!');
    await editor.command('workbench.debug.viewlet.action.removeAllBreakpoints');
  });

  it('is an unsaved buffer, with its errors, arrow, values and breakpoints', async () => {
    await editor.command('workbench.action.files.newUntitledFile');
    await editor.page.locator('.tab.active', { hasText: 'Untitled' }).waitFor();
    const write = (text) =>
      editor.evaluate(async (vscode, content) => {
        await vscode.window.activeTextEditor.edit((edit) =>
          edit.replace(new vscode.Range(0, 0, 9, 0), content),
        );
      }, text);
    await write('.code16\nfresh: cli\nmov $7,%xa\nnop\nlast: hlt\n');
    await press('F5');
    await editor.page.locator('[id="status.editor.selection"]', { hasText: 'Ln 3' }).waitFor();
    await editor.page.locator('.editor-instance .squiggly-error').waitFor();

    await write('.code16\nfresh: cli\nmov $7,%ax\nnop\nlast: hlt\n');
    await editor.command('workbench.action.focusActiveEditorGroup');
    for (const key of ['Control+End', 'ArrowUp', 'F9', 'F5']) await press(key);
    await editor.waitForStop(/^fresh:/);
    await press('F5');
    await editor.waitForStop(/^last:/);
    await editor.page.locator('.call-stack-state-message', { hasText: /breakpoint/i }).waitFor();
    await eventually(async () => expect(await editor.decorationsOn(/^mov/)).toEqual(['ax=0x0007']));
    expect(await editor.evaluate((vscode) => vscode.window.activeTextEditor.document.isUntitled)).toBe(true);
    await editor.screenshot('untitled');
    await editor.stopDebugging();
    await editor.command('workbench.debug.viewlet.action.removeAllBreakpoints');
    await editor.command('workbench.action.revertAndCloseActiveEditor');
  });

  it('is what Save Binary and Save Disk Image write', async () => {
    const sector = image(512);
    await editor.show('os/part.s');
    await saveAs('Save Binary', 'out.bin');
    await notified('Saved out.bin');
    expect(readFileSync(editor.path('out.bin'))).toEqual(sector);
    await saveAs('Save Disk Image', 'out.img');
    await notified('Saved out.img');
    expect(readFileSync(editor.path('out.img')).subarray(0, 512)).toEqual(sector);
    expect(statSync(editor.path('out.img')).size).toBeGreaterThan(512);

    await editor.show('kernel/later.s');
    await saveAs('Save Binary', 'later.bin');
    await notified('Saved later.bin');
    expect([...readFileSync(editor.path('later.bin'))]).toEqual([0xf4]);
  });

  it.each([
    ['Save Binary', 'os/main.s', 'os/part.s'],
    ['Save Disk Image', 'floppy.img', 'floppy.img'],
  ])('is never replaced by %s', async (command, front, input) => {
    await openAnyFile(front);
    await saveAs(command, input);
    const question = editor.page.locator('.quick-input-widget', { hasText: 'overwrite' });
    await question.getByRole('button', { name: 'OK' }).click();
    await notified(/Nothing was saved.*would be overwritten/);
    expect(readFileSync(editor.path(input)).equals(Buffer.from(FILES[input]))).toBe(true);
  });

  it('is the last program for "${file}" too, with a bundled source in front', async () => {
    expect(existsSync(editor.path('.vscode/launch.json'))).toBe(false);
    const entry = { type: 'bootscope', request: 'launch', name: 'Mine', program: '${file}' };
    await editor.evaluate(
      (vscode, configurations) =>
        vscode.workspace.getConfiguration('launch').update('configurations', configurations),
      [entry],
    );
    await editor.show('boot1.S');
    await editor.startDebugging();
    await press('F5');
    await eventually(async () => expect(await frontTab()).toBe('stage2.s'));
    await editor.stopDebugging();
    await press('F5');
    await boots('Mine');
    await editor.waitForStop(/^start: jmp/);
  });
});
