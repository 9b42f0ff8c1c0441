import { expect } from 'vitest';
import { eventually } from './harness';

/** Drives the panels' webview as a user would. */
export async function openPanels(editor, selector = '.tabs') {
  const frame = await editor.webview(selector);
  const textOf = async (selector) =>
    (await frame.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
  return {
    frame,
    textOf,
    async tab(name) {
      await frame.getByRole('tab', { name }).click();
      await frame.locator(`#panel[data-tab="${name.toLowerCase()}"] > *`).first().waitFor();
    },
    press: (name) => frame.getByRole('button', { name }).first().click(),
    byte: (address) => frame.locator(`.byte[data-address="${address}"]`),
    /** Waits until the elements' text, joined by spaces, matches. */
    shows: (selector, expected) =>
      eventually(async () => expect((await textOf(selector)).join(' ')).toMatch(expected)),
    async goTo(expression) {
      await frame.getByLabel('Go to an address').fill(expression);
      await editor.page.keyboard.press('Enter');
    },
  };
}

/** Runs to the line that has `text`, by the editor's own command. */
export async function runToLine(editor, name, text) {
  await editor.show(name, text);
  await editor.command('editor.debug.action.runToCursor');
  const words = text.replace(/[$()*+.?]/g, '\\$&').replace(/\s+/g, ' ');
  await editor.waitForStop(new RegExp(words));
}
