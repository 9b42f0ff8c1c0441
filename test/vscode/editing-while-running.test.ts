import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';

const SOURCE = `\t.code16
start:\tmovb $0x90,victim
\tmov $5,%cx
again:\tinc %ax
\tinc %bx
victim:\tcmc
\tloop again
\tcli
\thlt
`;

// One user's sitting: each test goes on from where the one before it stopped.
describeWith(['chromium'], 'a source that is patched and edited while it runs', () => {
  let editor;
  const register = async (name) => {
    const evaluate = (vscode, expression) =>
      vscode.debug.activeDebugSession.customRequest('evaluate', { expression });
    return (await editor.evaluate(evaluate, name)).result.slice(0, 6);
  };
  const drawnOn = (line, text) =>
    eventually(async () => expect((await editor.decorationsOn(line)).join()).toContain(text));

  beforeAll(async () => {
    editor = await openEditor({ files: { 'boot.s': SOURCE, 'notes.txt': 'Notes' }, open: 'boot.s' });
    await editor.breakAt('boot.s', 'inc %bx');
    await editor.startDebugging();
  });
  afterAll(() => editor?.close());

  it('says in the line what a patched instruction has become', async () => {
    for (const round of ['0x0005', '0x0004', '0x0003']) {
      await editor.page.keyboard.press('F5');
      await eventually(async () => expect(await register('%cx')).toBe(round));
      // The line is the same each round, and the editor ignores F5 until it has taken in the new stop.
      await editor.page.locator('.debug-variables', { hasText: new RegExp(`cx\\s*=\\s*${round}`) }).waitFor();
      await editor.waitForStop(/^inc %bx/);
    }
    await drawnOn(/^victim:/, 'patched: runs as nop');
  });

  it('keeps the arrow and the values on their lines after an edit, also with another file in between', async () => {
    await editor.show('boot.s', 'again:');
    await editor.page.keyboard.insertText('# A note\n\tmov $7,%dx\n');
    await editor.waitForStop(/^inc %bx/);
    await editor.show('notes.txt');
    await editor.show('boot.s', 'again:');
    await editor.waitForStop(/^inc %bx/);
    await drawnOn(/^victim:/, 'patched: runs as nop');
    await editor.page.keyboard.press('F10');
    await editor.waitForStop(/^victim:/);
    await drawnOn(/inc\s%bx/, 'bx=0x0003');
    await editor.page.locator('.debug-variables', { hasText: /bx\s*=\s*0x0003/ }).waitFor();
    await editor.screenshot('edited-while-running');
  });

  it('offers a restart that comes back to the same round', async () => {
    await editor.page
      .locator('.notification-toast .monaco-button', { hasText: 'Restart and Come Back Here' })
      .click();
    await eventually(async () =>
      expect([await register('%dx'), await register('%cx')]).toEqual(['0x0007', '0x0003']),
    );
    await editor.waitForStop(/^victim:/);
    await editor.page.keyboard.press('F5');
    await editor.waitForStop(/^inc %bx/);
    expect(await register('%cx')).toBe('0x0002');
  });
});
