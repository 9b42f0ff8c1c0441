import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import { vi } from 'vitest';
import { ROOT } from '../../../scripts/lib/root.mjs';
import { PATIENCE, startWorkbench } from './workbench';

const THEMES = {
  dark: { name: 'Dark Modern', className: 'vs-dark' },
  light: { name: 'Light Modern', className: 'vs' },
  contrast: { name: 'Default High Contrast', className: 'hc-black' },
};

/** Retries until the callback stops throwing, and gives its result. */
export const eventually = (check) => vi.waitFor(check, { timeout: PATIENCE, interval: 150 });

/**
 * A real VS Code with the .vsix installed. `files` fill a new folder, and `open` names the one to show.
 * `noFolder` opens that file alone, `untrusted` leaves the folder in Restricted Mode, and `extensions` are
 * folders of further extensions. `viewport` is the window's size, 1400 by 900 by default.
 */
export async function openEditor({ files, open, settings, extensions = [], noFolder, untrusted, viewport }) {
  const workbench = await startWorkbench({
    files,
    viewport,
    settings: { 'security.workspace.trust.startupPrompt': 'never', ...settings },
    extensions: [join(ROOT, 'test/vscode/harness/driver'), ...extensions],
    flags: untrusted ? [] : ['--disable-workspace-trust'],
  });
  const editor = new Editor(workbench);
  try {
    await workbench.openWindow(
      noFolder ? undefined : editor.folder,
      open ? { openFile: editor.path(open) } : {},
    );
    await eventually(() => {
      if (!existsSync(workbench.socket)) throw new Error('The extension host has not started.');
    });
    if (open) await editor.statusItem().waitFor();
    return editor;
  } catch (error) {
    await editor.screenshot('failed-to-open').finally(() => editor.close());
    throw error;
  }
}

class Editor {
  constructor(workbench) {
    this.workbench = workbench;
    this.page = workbench.page;
    this.folder = workbench.folder;
  }

  close() {
    return this.workbench.close();
  }

  path(name) {
    return join(this.folder, name);
  }

  /** Calls `action(vscode, ...args)` in the extension host. It sees no variables; values go as JSON. */
  async evaluate(action, ...args) {
    const socket = connect(this.workbench.socket);
    socket.end(JSON.stringify({ source: action.toString(), args }));
    const { value, error } = JSON.parse(await readAll(socket));
    if (error) throw new Error(error);
    return value;
  }

  command(id, ...args) {
    return this.evaluate((vscode, ...call) => vscode.commands.executeCommand(...call), id, ...args);
  }

  /** Picks a command from the palette by its title, as a user would. */
  async palette(title) {
    await this.command('workbench.action.quickOpen', `>${title}`);
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: title }).first().click();
  }

  /** Picks an item from the context menu that is open. */
  async pickFromMenu(title) {
    const item = this.page.locator('.monaco-menu .action-item', { hasText: title });
    await item.hover();
    await this.page.keyboard.press('Enter');
  }

  /** Opens a file of the folder; given `text`, puts the cursor before its first occurrence. */
  show(name, text = '') {
    const action = async (vscode, path, wanted) => {
      const document = await vscode.workspace.openTextDocument(path);
      const offset = document.getText().indexOf(wanted);
      if (offset < 0) throw new Error(`No "${wanted}" in ${path}.`);
      const position = document.positionAt(offset);
      await vscode.window.showTextDocument(document, {
        viewColumn: 1,
        selection: new vscode.Range(position, position),
      });
      await vscode.commands.executeCommand('revealLine', { lineNumber: position.line, at: 'center' });
    };
    return this.evaluate(action, this.path(name), text);
  }

  /** Adds a breakpoint on the line that has `text`. */
  async breakAt(name, text) {
    await this.show(name, text);
    await this.command('editor.debug.action.toggleBreakpoint');
  }

  /** Presses F5 and waits for the first stop. */
  async startDebugging() {
    await this.page.keyboard.press('F5');
    await this.page.locator('.debug-top-stack-frame-line').first().waitFor();
  }

  async stopDebugging() {
    await this.evaluate((vscode) => vscode.debug.stopDebugging());
    await this.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  }

  /** The text of the source line marked as about to run, with blanks collapsed and without hints. */
  stoppedLine() {
    return this.page.evaluate(() => {
      const mark = globalThis.document.querySelector('.debug-top-stack-frame-line');
      const lines = mark?.closest('.monaco-editor').querySelectorAll('.view-line') ?? [];
      const line = [...lines].find(({ style }) => style.top === mark.parentElement.style.top);
      const tokens = [...(line?.querySelectorAll(':scope > span > span') ?? [])];
      const written = tokens.filter(({ className }) => !/dyn-rule/.test(className));
      return written
        .map(({ textContent }) => textContent)
        .join('')
        .replace(/\s+/g, ' ')
        .trim();
    });
  }

  /** Waits until the marked line matches. */
  waitForStop(pattern) {
    return eventually(async () => {
      const line = await this.stoppedLine();
      if (!pattern.test(line)) throw new Error(`Stopped at "${line}", not at ${pattern}.`);
      return line;
    });
  }

  /** Moves the mouse onto `word` in the visible line that matches `linePattern`. */
  async pointAt(linePattern, word) {
    const line = this.page.locator('.editor-instance .view-line', { hasText: linePattern }).first();
    const { x, y } = await line.evaluate((element, wanted) => {
      let offset =
        element.textContent.replaceAll('\u00a0', ' ').indexOf(wanted) + Math.floor(wanted.length / 2);
      const walker = element.ownerDocument.createTreeWalker(element, globalThis.NodeFilter.SHOW_TEXT);
      while (walker.nextNode().length <= offset) offset -= walker.currentNode.length;
      const range = element.ownerDocument.createRange();
      range.setStart(walker.currentNode, offset);
      range.setEnd(walker.currentNode, offset + 1);
      const box = range.getBoundingClientRect();
      return { x: box.left + 2, y: box.top + box.height / 2 };
    }, word);
    await this.page.mouse.move(300, 2);
    await this.page.mouse.move(x - 1, y);
    // The editor drops a move that follows another within a frame.
    await this.page.waitForTimeout(300);
    await this.page.mouse.move(x, y);
  }

  /** Points at the word until a hover, the debugger's or the language's, has text that matches. */
  hover(linePattern, word, expected) {
    return eventually(async () => {
      await this.pointAt(linePattern, word);
      const hover = this.page.locator('.debug-hover-widget:visible, .monaco-hover:visible', {
        hasText: expected,
      });
      return hover.first().innerText({ timeout: 8000 });
    });
  }

  /** What the extension's decorations draw before or after the text of a visible line. */
  decorationsOn(linePattern) {
    const line = this.page.locator('.editor-instance .view-line', { hasText: linePattern }).first();
    return line.locator('[class*="ced-"]').evaluateAll((spans) =>
      spans
        .flatMap((span) =>
          ['::before', '::after'].map((side) => globalThis.getComputedStyle(span, side).content),
        )
        .filter((content) => /^".+"$/.test(content))
        .map((content) => content.slice(1, -1).trim()),
    );
  }

  /** Types a line in the debug console. */
  async typeInConsole(line) {
    await this.command('workbench.panel.repl.view.focus');
    await this.page.locator('.repl-input-wrapper').click();
    await this.page.keyboard.insertText(line);
    await this.page.keyboard.press('Enter');
  }

  /** Bootscope's own item in the status bar. */
  statusItem() {
    return this.page.locator('[id="bootscope.bootscope.bytesFree"]');
  }

  /** The frame of the webview in which `selector` matches. */
  webview(selector) {
    return eventually(async () => {
      for (const frame of this.page.frames().slice(1)) {
        if ((await frame.locator(selector).count()) > 0) return frame;
      }
      throw new Error(`No webview has ${selector}.`);
    });
  }

  /** 'dark', 'light' or 'contrast'. */
  async setTheme(theme) {
    const { name, className } = THEMES[theme];
    await this.evaluate(
      (vscode, value) => vscode.workspace.getConfiguration('workbench').update('colorTheme', value, true),
      name,
    );
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  /** Writes test-results/NAME.png. */
  screenshot(name) {
    return this.page.screenshot({ path: join(ROOT, 'test-results', `${name}.png`) });
  }

  /** Writes NAME-light.png and NAME-dark.png, and leaves the dark theme on. */
  async screenshots(name, themes = ['light', 'dark']) {
    for (const theme of themes) {
      await this.setTheme(theme);
      // Tokens and webviews take their new colours a moment after the workbench.
      await this.page.waitForTimeout(700);
      await this.screenshot(`${name}-${theme}`);
    }
  }
}
