import { expect } from 'vitest';
import { eventually } from './harness';

/** What must be wholly in view in each panel, and how many of it. Lists that grow without bound may scroll. */
const WHOLE = {
  Sector: { '.byte[role=gridcell]': 512, '.free': 1, '.legend': 1 },
  Relocation: { '.fact': 6, '.copies .shown': 1, '.pane-titles': 1, '.legend': 1 },
  Partitions: { '.entry': 5, '.table-actions button': 2, '.trail li': 3, '.outcome': 1 },
  Memory: { '.pointers': 1, '.overview': 1, '.badge:has-text("CS:IP")': 1 },
  Screen: { '.text-row': 25, '.output': 1 },
  Timeline: { '.now': 1 },
};

/** How many of the elements are not cut off by the frame or by anything that scrolls. */
function countInView(frame, selector) {
  return frame.locator(selector).evaluateAll(
    (elements) =>
      new Promise((resolve) => {
        if (elements.length === 0) resolve(0);
        const observer = new globalThis.IntersectionObserver((entries) => {
          observer.disconnect();
          resolve(entries.filter(({ intersectionRatio }) => intersectionRatio > 0.95).length);
        });
        for (const element of elements) observer.observe(element);
      }),
  );
}

/** The columns of source in view, from the width of a line number's digits. */
function sourceColumns(editor) {
  return editor.page.locator('.editor-instance .monaco-editor').evaluate((source) => {
    const range = source.ownerDocument.createRange();
    range.selectNodeContents(source.querySelector('.line-numbers'));
    const columnWidth = range.getBoundingClientRect().width / range.toString().length;
    const [text, scrollBar] = ['.editor-scrollable', '.scrollbar.vertical'].map((part) =>
      source.querySelector(part),
    );
    return Math.floor((text.clientWidth - scrollBar.clientWidth) / columnWidth);
  });
}

/** For the example, stopped after its partition scan. */
export async function expectRoomToRead(editor, panels) {
  expect(await sourceColumns(editor)).toBeGreaterThanOrEqual(80);
  expect(await countInView(editor.page, '.editor-instance .line-numbers')).toBeGreaterThanOrEqual(14);
  for (const [name, parts] of Object.entries(WHOLE)) {
    await panels.tab(name);
    const registers = { '.general dd': 10, '.segments dd': 6, '.flags dd': 9 };
    for (const [selector, count] of Object.entries({ '[role=tab]': 6, ...registers, ...parts })) {
      await eventually(async () =>
        expect(await countInView(panels.frame, selector), `${name}: ${selector}`).toBe(count),
      );
    }
  }
}
