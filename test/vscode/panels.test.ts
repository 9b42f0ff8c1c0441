import { readFileSync } from 'node:fs';
import { parse } from 'jsonc-parser';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { BOOT1_TEXT } from '../support/debug-run';
import { describeWith } from '../support/oracles';
import { eventually, openEditor } from './harness';
import { openPanels, runToLine } from './panel-driver';

const MARKUP = '<img src=x><b>&amp;';

/** Prints markup in colour and to COM1, echoes keys up to Enter, then fills a mode 13h screen with colour 4. */
const CONSOLE_SOURCE = `.code16
start:	xor %ax,%ax
	mov %ax,%ds
	mov $text,%si
1:	lodsb
	test %al,%al
	jz 2f
	mov $0x3f8,%dx
	out %al,%dx
	mov $0x0e,%ah
	int $0x10
	jmp 1b
2:	push $0xb800
	pop %es
	movw $0x1ec9,%es:3998
3:	xor %ah,%ah
	int $0x16
	mov $0x0e,%ah
	int $0x10
	cmp $13,%al
	jne 3b
	mov $0x13,%ax
	int $0x10
	push $0xa000
	pop %es
	xor %di,%di
	mov $64000,%cx
	mov $4,%al
	rep stosb
spin:	incl 0x600
	jmp spin
text:	.asciz "${MARKUP}"
	.org 510
	.word 0xaa55
`;

describeWith(['chromium'], 'the panels', () => {
  let editor;
  let panels;
  const selectedLine = () =>
    editor.evaluate((vscode) => {
      const [{ document, selection }] = vscode.window.visibleTextEditors;
      return document.lineAt(selection.active).text;
    });

  const groups = () =>
    editor.evaluate((vscode) =>
      vscode.window.tabGroups.all.map((group) => [group.activeTab.label, group.isActive]),
    );

  beforeAll(async () => {
    editor = await openEditor({
      files: { 'boot1.S': BOOT1_TEXT, 'console.s': CONSOLE_SOURCE },
      open: 'boot1.S',
    });
  });
  afterEach(({ task }) => task.result.state === 'fail' && editor.screenshot(`failed ${task.name}`));
  afterAll(() => editor?.close());

  it('shows the sector with nothing running, and follows the cursor and edits', async () => {
    await editor.palette('Bootscope: Show Sector');
    panels = await openPanels(editor);
    await panels.shows('.role-signature[role=gridcell]', '55 aa');
    const free = parseInt((await panels.textOf('.free'))[0]);

    await editor.show('boot1.S', 'flags:');
    await panels.shows('.cursor[role=gridcell]', /^80$/);
    await editor.page.keyboard.insertText('.word 0x1234\n');
    await panels.shows('.free', `${free - 2} bytes free`);
    await editor.command('workbench.action.files.revert');
    await panels.shows('.free', `${free} bytes free`);
  });

  it('goes from a byte to its line, by mouse and by keyboard', async () => {
    await panels.frame.locator('#byte-0-62').click();
    await eventually(async () => expect(await selectedLine()).toMatch(/^main:/));
    await editor.page.keyboard.press('ArrowRight');
    await editor.page.keyboard.press('Enter');
    await eventually(async () => expect(await selectedLine()).toMatch(/xorw %ax,%ax/));
  });

  it('shows any sector of the disk', async () => {
    await panels.frame.getByLabel('LBA').fill('0');
    await editor.page.keyboard.press('Enter');
    await panels.shows('h2', 'mbr.s');
    await panels.frame.getByLabel('LBA').fill('99999999');
    await editor.page.keyboard.press('Enter');
    await panels.shows('.empty', /no LBA 99999999/);
    await panels.press('Follow the Program');
    await panels.shows('h2', 'boot1.S');
  });

  it('says what each panel is for while nothing runs', async () => {
    for (const name of ['Relocation', 'Partitions', 'Memory', 'Screen', 'Timeline']) {
      await panels.tab(name);
      await panels.shows('.empty', /^Nothing is running .{40,} Start Debugging$/);
    }
  });

  it('opens below the source on F5, and leaves the focus there', async () => {
    await panels.tab('Sector');
    await editor.command('workbench.action.closePanel');
    await editor.show('boot1.S');
    await editor.startDebugging();
    await editor.page.locator('.part.panel .action-item.checked', { hasText: 'Bootscope' }).waitFor();
    await panels.shows('.current[role=gridcell]', /^eb 3c$/);
    expect(await groups()).toEqual([['boot1.S', true]]);
    await editor.page.locator('.editor-instance .monaco-editor.focused').waitFor();
  });

  it('says when the source is no longer what is running', async () => {
    await editor.show('boot1.S', 'flags:');
    await editor.page.keyboard.insertText('nop\n');
    await panels.shows('.banner', 'Edited since this run began');
    await editor.command('cursorTop');
    await editor.page.keyboard.insertText('\n\n');
    await editor.command('notifications.clearAll');
    await panels.tab('Timeline');
    await panels.frame.locator('.source', { hasText: 'boot1.S' }).last().click();
    await eventually(async () => expect(await selectedLine()).toMatch(/^start:/));
    await panels.tab('Sector');
    await editor.show('boot1.S');
    await editor.command('workbench.action.files.revert');
    await editor.command('notifications.clearAll');
    await panels.frame.locator('.banner').waitFor({ state: 'detached' });
  });

  it('shows a copy before, a round at a time, and after', async () => {
    await panels.tab('Relocation');
    await runToLine(editor, 'boot1.S', 'rep movsw');
    await panels.shows('header', /about to copy SI 0x7c00 DI 0x0700 Count left 256 .* 0\/512/);
    await panels.press('Copy One Round');
    await panels.shows('header', /copying SI 0x7c02 DI 0x0702 Count left 255 .* 2\/512/);
    await panels.shows('.registers .changed', /^CX 00ff SI 7c02 DI 0702$/);
    await editor.page.locator('.debug-variables', { hasText: '0x7c02' }).waitFor();
    await editor.page.keyboard.press('F10');
    await panels.shows('header', /done SI 0x7e00 DI 0x0900 Count left 0 .* 512\/512 Now differ 0/);
    expect(await panels.byte(0x700).innerText()).toBe('eb');
  });

  it('keeps the trail of the scan', async () => {
    await panels.tab('Partitions');
    await runToLine(editor, 'boot1.S', 'testb $ACTIVE,(%si)');
    await panels.shows('.entry.reading .number', /^2/);
    await runToLine(editor, 'boot1.S', 'seta20:');
    await panels.shows('.trail', 'pass 1, entry 2: type 0xa5 matches; not active');
    await panels.shows('.outcome', 'Entry 3 chosen');
  });

  it('reruns with an edited table, and saves it', async () => {
    await panels.frame.getByLabel('Entry 3 is active').uncheck();
    await panels.frame.getByLabel('Type of entry 1').selectOption(String(0x0c));
    await panels.press('Rerun with Changes');
    await panels.shows('.trail', /pass 2, entry 1: type 0x0c is not 0xa5/);
    await panels.shows('.outcome', 'Entry 2 chosen');
    await editor.waitForStop(/^seta20:/);

    await panels.press('Save to launch.json');
    await eventually(() => {
      const { configurations } = parse(readFileSync(editor.path('.vscode/launch.json'), 'utf8'));
      expect(configurations.at(-1).partitions).toEqual([
        { type: '0x0c' },
        { type: '0xa5' },
        { type: '0xa5' },
        { type: '0x83' },
      ]);
    });
  });

  it('maps memory, decodes it and edits it', async () => {
    await panels.tab('Memory');
    await panels.shows('.map', /00700 boot1.S copied from 0x7c00 .* Drive and slice: drive 0x80, slice 2/);
    await panels.shows('.a20', 'off');
    await panels.press(/BTX header/);
    await panels.shows('.structure', /magic "BTX"/);

    await panels.goTo('MEM_BUF+0x1000');
    await panels.byte(0x9c00).click();
    await editor.page.keyboard.type('5a');
    await panels.shows('.changed[data-address="39936"]', '5a');
    await panels.goTo('nowhere');
    await panels.shows('[role=alert]', /nowhere/);
  });

  it('goes from the byte at 0x900 to the line that wrote it', async () => {
    await panels.goTo('0x900');
    await panels.shows('.byte-bar', /^0x0900 = 0x80/);
    await panels.press('Who Wrote This?');
    await editor.waitForStop(/^main\.5:/);
    await panels.shows('.byte-bar', /^0x0900 = 0x00/);
  });

  it('stops on a byte chosen from its context menu', async () => {
    await panels.goTo('0x900a');
    await panels.byte(0x900a).click({ button: 'right' });
    await editor.page.getByRole('menuitem', { name: 'Toggle Break on Read', exact: true }).hover();
    await editor.page.keyboard.press('Enter');
    await panels.frame.locator('.watched').waitFor();
    await editor.command('workbench.action.debug.continue');
    await editor.waitForStop(/movw \$MEM_CLIENT_END,%cx/);
    await panels.press('Break on Read');
    await panels.frame.locator('.watched').waitFor({ state: 'detached' });
  });

  it('moves beside the source, and stays on its panel', async () => {
    await panels.tab('Timeline');
    await editor.page.getByRole('button', { name: 'Move Panels Beside the Source' }).click();
    await eventually(async () =>
      expect(await groups()).toEqual([
        ['boot1.S', true],
        ['Bootscope', false],
      ]),
    );
    panels = await openPanels(editor, '.tabs[aria-orientation=horizontal]');
    await panels.shows('.timeline', 'Power on');
    await panels.shows('.registers', /^AX .* GS .* TF 0$/);
    await editor.screenshot('panels-beside');
  });

  it("goes back and forth by the timeline, with every source in the source's group", async () => {
    await editor.command('workbench.action.debug.continue');
    await panels.shows('.timeline', /A20 on .* The boot ends here/);
    await panels.press(/Copied 512 bytes to 0x600/);
    await editor.waitForStop(/rep movsw/);
    await panels.shows('.event:not(.ahead)', /^Power on .* Jumped to 0x7c00 start, in mbr.s mbr.s:\d+$/);
    await panels.press(/A20 on/);
    await editor.waitForStop(/outb %al,\$0x60/);
    expect(
      await editor.evaluate((vscode) =>
        vscode.window.tabGroups.all.slice(1).map((group) => group.tabs.length),
      ),
    ).toEqual([1]);
  });

  it('catches up after being hidden, and starts afresh on a restart', async () => {
    await editor.evaluate(async (vscode, path) => {
      await vscode.window.showTextDocument(vscode.Uri.file(path), { viewColumn: 2, preserveFocus: true });
    }, editor.path('console.s'));
    await editor.show('boot1.S');
    await editor.command('workbench.action.debug.restart');
    await editor.waitForStop(/^start: jmp/);
    await editor.command('bootscope.showTimeline');
    await editor.evaluate((vscode) => vscode.window.tabGroups.close(vscode.window.tabGroups.all[1].tabs[1]));
    await panels.shows('.timeline', /Jumped to 0x7c00 start, in boot1.S \S+ ▶ Now 0000:7c00 start step \d+$/);
    await editor.stopDebugging();
    await panels.shows('.empty', 'Nothing is running');
  });

  it('moves back below the source', async () => {
    await editor.palette('Move Panels Below the Source');
    panels = await openPanels(editor, '.tabs[aria-orientation=vertical]');
    await panels.frame.locator('#panel[data-tab=timeline]').waitFor();
    expect(await groups()).toEqual([['boot1.S', true]]);
  });

  it("shows a second program's text as text, and gives it the keys", async () => {
    await editor.show('console.s');
    await editor.command('bootscope.debugFile');
    await editor.waitForStop(/^start: xor/);
    await editor.command('workbench.action.debug.continue');
    await panels.shows('.timeline', MARKUP);
    await panels.press('Show Screen');
    await panels.shows('.output', MARKUP);
    await panels.frame.locator('.monitor').click();
    await editor.page.keyboard.type('Hi <x');
    await panels.shows('.text-display', `${MARKUP}Hi <x`);
    expect(await panels.frame.locator('img, b').count()).toBe(0);
    const corner = panels.frame.getByText('╔');
    expect(await corner.evaluate(({ style }) => [style.color, style.background])).toEqual([
      'rgb(255, 255, 85)',
      'rgb(0, 0, 170)',
    ]);
  });

  it('draws mode 13h, and keeps up with a running program', async () => {
    await editor.page.keyboard.press('Enter');
    const lastPixel = (canvas) => [...canvas.getContext('2d').getImageData(319, 199, 1, 1).data];
    await eventually(async () =>
      expect(await panels.frame.locator('canvas').evaluate(lastPixel)).toEqual([170, 0, 0, 255]),
    );

    await panels.tab('Timeline');
    const before = await panels.textOf('.now');
    await eventually(async () => expect(await panels.textOf('.now')).not.toEqual(before));
  });

  it('runs no inline script', async () => {
    const ran = await panels.frame.evaluate(() => {
      const { document } = globalThis;
      document.body.append(
        Object.assign(document.createElement('script'), { textContent: 'document.title = "ran"' }),
      );
      return document.title === 'ran';
    });
    expect(ran).toBe(false);
  });
});
