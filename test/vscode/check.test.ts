import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { PITFALLS } from '../adapter/check/support';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';

const FILE = 'drive-hard-coded.s';
const files = Object.fromEntries(
  [FILE, 'frame.inc'].map((name) => [name, readFileSync(join(PITFALLS, name), 'utf8')]),
);

describeWith(['chromium'], 'the check in a real editor', () => {
  let editor;
  beforeAll(async () => void (editor = await openEditor({ files, open: FILE })));
  afterAll(() => editor?.close());

  const warnings = () =>
    editor.evaluate((vscode) =>
      vscode.languages
        .getDiagnostics()
        .flatMap(([, list]) => list.filter(({ severity }) => severity === vscode.DiagnosticSeverity.Warning))
        .map(({ code, range }) => `${code} ${range.start.line + 1}`),
    );
  const expectWarnings = (list) => eventually(async () => expect(await warnings()).toEqual(list));
  const quickFix = async (title) => {
    await editor.show(FILE, 'int $0x13');
    await editor.command('editor.action.quickFix');
    const row = editor.page.locator('.action-widget .monaco-list-row', { hasText: title });
    await row.waitFor();
    const { x, y } = await row.boundingBox();
    await editor.page.mouse.move(x + 40, y + 8, { steps: 2 });
    await editor.page.mouse.click(x + 42, y + 10);
  };
  const testRow = (label) => editor.page.locator('.test-explorer .monaco-list-row', { hasText: label });
  const registerDl = () =>
    editor.evaluate((vscode) =>
      vscode.debug.activeDebugSession.customRequest('evaluate', { expression: 'dl' }),
    );

  it('lists the finding in Problems after a click in the title bar', async () => {
    await editor.page.locator('.editor-actions [aria-label^="Check on Other BIOSes"]').click();
    await expectWarnings(['drive-assumed 9']);
    await editor.page.locator('.markers-panel', { hasText: 'booted from drive 0x81' }).waitFor();
    await editor.screenshots('check-problems');
  });

  it('debugs the finding on its profile, with history behind it', async () => {
    await quickFix('Debug drive-assumed on second-drive');
    await editor.waitForStop(/int \$0x13/);
    await editor.screenshot('check-debugging');
    for (const line of [/\$second,%bx/, /%dh,%dh/, /,%cx/, /,%ax/, /\$0x80,%dl/]) {
      await editor.command('workbench.action.debug.stepBack');
      await editor.waitForStop(line);
    }
    expect((await registerDl()).result).toMatch(/^0x81/);
    await editor.stopDebugging();
  });

  it('shows the profiles as tests, with coverage', async () => {
    await editor.command('workbench.view.testing.focus');
    await editor.command('testing.coverageAll');
    await editor.page.locator('.monaco-list-row', { hasText: /frame\.inc.*%/ }).waitFor();
    await eventually(async () => {
      if ((await testRow(FILE).getAttribute('aria-expanded')) === 'false')
        await testRow(FILE).locator('.monaco-tl-twistie').click();
      expect(await testRow('second-drive').getAttribute('aria-label', { timeout: 1000 })).toContain('Failed');
    });
    expect(await testRow('no-edd').getAttribute('aria-label')).toContain('Passed');
    await editor.show(FILE);
    await editor.page.locator('.coverage-deco-gutter.coverage-deco-hit').first().waitFor();
    await editor.screenshots('check-testing');
  });

  it('debugs a failed test', async () => {
    await testRow('second-drive').hover();
    await testRow('second-drive').locator('[aria-label="Debug Test"]').click();
    await editor.waitForStop(/int \$0x13/);
    await editor.stopDebugging();
  });

  it('silences the finding with a comment, and brings it back when that is undone', async () => {
    await quickFix('Silence drive-assumed');
    await expectWarnings([]);
    await editor.command('undo');
    await expectWarnings(['drive-assumed 9']);
  });

  it('drops the finding when the fault is mended', async () => {
    await editor.show(FILE, 'mov $0x80,%dl');
    await editor.command('editor.action.deleteLines');
    await expectWarnings([]);
  });
});
