import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';
import { openPanels } from './panel-driver';

const BOOT = `\torg 0x7c00
%include "put.inc"

start:\tmov si, table
\tput 'A'\t\t\t; A macro
\tcall print
.halt:\thlt
\tjmp .halt

print:\tmov bx, [si+4]\t\t; The third word
\tret

%ifdef LOUD
\tint3
%endif
table:\tdw 0x1111, 0x2222, 0xbeef
\ttimes 510 - ($ - $$) db 0
\tdw 0xaa55
`;

const PUT = '%macro put 1\n\tmov ax, 0x0e00 + %1\n\tint 0x10\n%endmacro\n';

const activeDocument = (editor) =>
  editor.evaluate((vscode) => {
    const { document } = vscode.window.activeTextEditor;
    return { language: document.languageId, text: document.getText() };
  });

const problems = (editor) =>
  editor.evaluate((vscode) =>
    vscode.languages.getDiagnostics().flatMap(([, list]) => list.map(({ message }) => message)),
  );

const statusReads = (editor, pattern) =>
  eventually(async () => expect(await editor.statusItem().innerText()).toMatch(pattern));

// One user's sitting: each test goes on from where the one before it stopped.
describeWith(['chromium'], 'NASM in the editor', () => {
  describe.each([
    { owner: 'Bootscope', language: 'nasm', extensions: [] },
    {
      owner: 'another extension',
      language: 'asm-intel-x86-generic',
      extensions: ['test/vscode/other-assembly-extension'],
    },
  ])('when $owner owns .asm', ({ language, extensions }) => {
    let editor;

    beforeAll(async () => {
      const files = { 'boot.asm': BOOT.replace('call print', 'call prnit'), 'put.inc': PUT };
      editor = await openEditor({ files, open: 'boot.asm', extensions });
    });
    afterEach(({ task }) => task.result.state === 'fail' && editor.screenshot(`failed ${task.name}`));
    afterAll(() => editor?.close());

    it('mends a typo with the first quick fix', async () => {
      expect((await activeDocument(editor)).language).toBe(language);
      await statusReads(editor, /1 error/);
      await eventually(async () =>
        expect(await problems(editor)).toEqual([expect.stringContaining("'print'")]),
      );
      await editor.show('boot.asm', 'prnit');
      // A busy editor can miss the request.
      const menu = await eventually(async () => {
        await editor.command('editor.action.quickFix');
        return editor.page.locator('.action-widget', { hasText: 'Quick Fix' }).innerText({ timeout: 5000 });
      });
      expect(menu).toMatch(/print[^]*Define prnit/);
      await editor.screenshot(`nasm-quick-fix-${language}`);
      await editor.page.keyboard.press('Enter');
      await statusReads(editor, /bytes free/);
      expect((await activeDocument(editor)).text).toBe(BOOT);
    });

    it('explains an instruction, and dims an inactive line', async () => {
      await editor.hover(/^print:/, 'mov', /Copies the second operand to the first[^]*ModR\/M 5c/);
      await editor.screenshot(`nasm-editing-${language}`);
      const inactive = editor.page.locator('.view-line span span', { hasText: 'int3' }).first();
      expect(await inactive.evaluate((element) => globalThis.getComputedStyle(element).opacity)).toBe('0.45');
    });

    it('renames a local label, and keeps its dot', async () => {
      await editor.show('boot.asm', 'halt:');
      await editor.page.keyboard.press('F2');
      await editor.page.locator('input.rename-input:visible').fill('sleep');
      await editor.page.keyboard.press('Enter');
      await eventually(async () =>
        expect((await activeDocument(editor)).text).toBe(BOOT.replaceAll('.halt', '.sleep')),
      );
    });

    it('boots on F5, and steps into a macro in an include', async () => {
      await editor.breakAt('boot.asm', 'print:');
      await editor.startDebugging();
      await editor.waitForStop(/^start:/);
      await editor.page.keyboard.press('F10');
      await editor.waitForStop(/^put 'A'/);
      await editor.page.keyboard.press('F11');
      await editor.waitForStop(/^mov ax, 0x0e00 \+ %1/);
      await eventually(async () => expect((await activeDocument(editor)).language).toBe('nasm'));
      await editor.screenshot(`nasm-macro-${language}`);
    });

    it('stops at a breakpoint, and shows [si+4] under the pointer', async () => {
      await editor.page.keyboard.press('F5');
      await editor.waitForStop(/^print:/);
      await editor.hover(/^print:/, '[si+4]', /0xbeef/);
      await editor.screenshot(`nasm-operand-${language}`);
    });

    it('steps back', async () => {
      await editor.command('workbench.action.debug.stepBack');
      await editor.waitForStop(/^call print/);
      await editor.stopDebugging();
    });
  });

  describe('beside other files', () => {
    let editor;

    async function show(name, text) {
      writeFileSync(editor.path(name), text);
      await editor.show(name);
    }

    beforeAll(async () => {
      editor = await openEditor({
        files: { 'snake.asm': readFileSync('examples/snake/snake.asm') },
        open: 'snake.asm',
      });
      await editor.page.setViewportSize({ width: 1280, height: 720 });
    });
    afterEach(({ task }) => task.result.state === 'fail' && editor.screenshot(`failed ${task.name}`));
    afterAll(() => editor?.close());

    it('plays the example in the Screen panel', async () => {
      await editor.page.keyboard.press('Control+F5');
      const panels = await openPanels(editor);
      await panels.shows('.text-display', /Score 000/);
      await panels.frame.locator('.monitor').click();
      await editor.page.keyboard.press('ArrowUp');
      await panels.shows('.text-display', /Game over: press Space/);
      await editor.screenshot('nasm-snake');
      await editor.stopDebugging();
    });

    it('gives a .s file the language of its text', async () => {
      await show('intel.s', 'bits 16\nmov ax, 1 ; one\n');
      await eventually(async () => expect((await activeDocument(editor)).language).toBe('nasm'));
    });

    it('has no problems with a Linux program, or with FASM', async () => {
      await show('linux.s', '.globl main\nmain: push $0\ncall printf\nret\n');
      await statusReads(editor, /Needs printf/);
      await show('fasm.asm', 'format binary\norg 7c00h\n@@: jmp @b\nrb 508\ndw 0aa55h\n');
      await statusReads(editor, /FASM source/);
      expect(await problems(editor)).toEqual([]);
    });

    it('boots an unsaved buffer, and disassembles as the setting says', async () => {
      await editor.command('workbench.action.files.newUntitledFile');
      await editor.page.locator('.tab.active', { hasText: 'Untitled' }).waitFor();
      await editor.evaluate(async (vscode) => {
        const text = 'org 0x7c00\nfresh: mov bx, 7\nlast: hlt\n';
        await vscode.window.activeTextEditor.edit((edit) => edit.insert(new vscode.Position(0, 0), text));
      });
      await editor.command('workbench.action.focusActiveEditorGroup');
      await editor.page.keyboard.press('F5');
      await editor.waitForStop(/^fresh:/);
      await eventually(async () => expect((await activeDocument(editor)).language).toBe('nasm'));
      await editor.page.keyboard.press('F10');
      await editor.waitForStop(/^last:/);
      await eventually(async () => expect(await editor.decorationsOn(/^fresh:/)).toEqual(['bx=0x0007']));

      // The setting is for code without source. These bytes are `mov cx, dx`.
      const disassembledWith = (setting) =>
        editor.evaluate(async (vscode, syntax) => {
          await vscode.workspace.getConfiguration('bootscope').update('disassemblySyntax', syntax, true);
          const session = vscode.debug.activeDebugSession;
          await session.customRequest('writeMemory', { memoryReference: '0x9000', data: 'idE=' });
          const range = { memoryReference: '0x9000', instructionCount: 1 };
          const { instructions } = await session.customRequest('disassemble', range);
          return instructions[0].instruction;
        }, setting);
      expect(await disassembledWith('att')).toMatch(/^mov +%dx, ?%cx/);
      expect(await disassembledWith('intel')).toMatch(/^mov +cx, ?dx/);
      expect(await disassembledWith('auto')).toMatch(/^mov +cx, ?dx/);
      await editor.stopDebugging();
      await editor.command('workbench.action.revertAndCloseActiveEditor');
    });

    it('makes a new boot sector in NASM', async () => {
      await editor.palette('Bootscope: New Boot Sector');
      await editor.page.locator('.quick-input-list .monaco-list-row', { hasText: 'NASM' }).click();
      await editor.page
        .locator('.quick-input-widget')
        .getByRole('button', { name: /Create|OK/ })
        .click();
      const text = readFileSync('examples/hello/hello.asm', 'utf8');
      await eventually(async () => expect(await activeDocument(editor)).toEqual({ language: 'nasm', text }));
      await editor.startDebugging();
      await editor.waitForStop(/^start:/);
      await editor.screenshot('nasm-new-boot-sector');
    });
  });
});
