import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { HAS_SYMBOLIC_LINKS } from '../support/file-system';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';

async function open(options) {
  const editor = await openEditor(options);
  onTestFinished(() => editor.close());
  return editor;
}

const statusReads = (editor, pattern) =>
  eventually(async () => expect(await editor.statusItem().innerText()).toMatch(pattern));

const problems = (editor) =>
  editor.evaluate((vscode) =>
    vscode.languages.getDiagnostics().flatMap(([, list]) => list.map(({ message }) => message)),
  );

describeWith(['chromium'], 'a first use', () => {
  it('works on a single file with no folder, from a broken F5 through a quick fix', async () => {
    const source = '\t.code16\n#ifdef LOUD\n\tint $0x10\n#endif\nstart:\tmov $BAUD,%ax\n\thlt\n';
    const editor = await open({ files: { 'boot.S': source }, open: 'boot.S', noFolder: true });
    await statusReads(editor, /1 error/);
    const inactive = editor.page.locator('.view-line span span', { hasText: /^int$/ });
    expect(await inactive.evaluate((element) => globalThis.getComputedStyle(element).opacity)).toBe('0.45');

    await editor.page.keyboard.press('F5');
    await editor.page.locator('[id="status.editor.selection"]', { hasText: 'Ln 5' }).waitFor();
    await editor.page.locator('.markers-panel', { hasText: 'BAUD' }).waitFor();
    await editor.screenshot('broken');

    await editor.command('editor.action.quickFix');
    await editor.page.locator('.action-widget', { hasText: 'Define BAUD in launch.json' }).waitFor();
    await editor.page.keyboard.press('Enter');
    await editor.page
      .locator('.quick-input-widget', { hasText: 'Value of BAUD' })
      .locator('input[type=text]')
      .fill('9600');
    await editor.page.keyboard.press('Enter');
    await statusReads(editor, /bytes free/);
    await eventually(() =>
      expect(readFileSync(editor.path('.vscode/launch.json'), 'utf8')).toContain('"BAUD": "9600"'),
    );

    await editor.startDebugging();
    await editor.waitForStop(/^start:/);
  });

  it('works when another extension owns .S', async () => {
    const editor = await open({
      files: { 'hello.S': readFileSync('examples/hello/hello.S') },
      open: 'hello.S',
      extensions: ['test/vscode/other-assembly-extension'],
    });
    expect(await editor.evaluate((vscode) => vscode.window.activeTextEditor.document.languageId)).toBe(
      'asm-intel-x86-generic',
    );
    await editor.breakAt('hello.S', 'print:\tlodsb');
    await editor.startDebugging();
    await editor.waitForStop(/^start:/);
    await editor.page.keyboard.press('F5');
    await editor.waitForStop(/^print:/);
  });

  it('reads no include from outside an untrusted folder', async () => {
    const editor = await open({
      files: {
        'good.S': '#include "in.h"\n.code16\n.byte IN\n',
        'in.h': '#define IN 1\n',
        '../secret.h': 'password\n',
      },
      open: 'good.S',
      untrusted: true,
    });
    expect(await editor.evaluate((vscode) => vscode.workspace.isTrusted)).toBe(false);
    await statusReads(editor, /bytes free/);

    const throughLink = HAS_SYMBOLIC_LINKS ? 'link.h' : '../secret.h';
    if (HAS_SYMBOLIC_LINKS) symlinkSync('../secret.h', editor.path(throughLink));
    writeFileSync(editor.path('prying.s'), `.code16\n.include "../secret.h"\n.incbin "${throughLink}"\n`);
    await editor.show('prying.s');
    await eventually(async () =>
      expect(await problems(editor)).toEqual(Array(2).fill(expect.stringContaining('untrusted folder'))),
    );
  });
});
