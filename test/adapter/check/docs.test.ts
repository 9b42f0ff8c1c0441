import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { CODES } from '../../../adapter/check';
import { checkText } from './support';

const page = readFileSync(new URL('../../../docs/check.md', import.meta.url), 'utf8');
const examplesIn = (text) => [...text.matchAll(/```asm\n(.*?)```/gs)].map(([, code]) => code);
const [introduction, ...sections] = page.split(/^### /m);
const [frame] = examplesIn(introduction);
const codeOf = (section) => section.slice(0, section.indexOf('\n'));

async function codesFor(example, code) {
  const [title] = example.split('\n');
  const [before, after] = frame.split('\t...\n');
  const start = /^start:/m.test(example) ? before.slice(0, before.indexOf('start:')) : before;
  const text = title.includes('whole file') ? example : start + example + after;
  const { findings } = await checkText(text, { layout: title.includes('floppy') ? 'floppy' : 'raw' });
  const codes = findings.map((finding) => finding.code);
  return new Set(codes.filter((each) => each === code || each !== 'no-active-partition'));
}

describe('docs/check.md', () => {
  it('has a section for each code', () => {
    expect(sections.map(codeOf)).toEqual(Object.keys(CODES));
  });

  it.each(sections.map((section) => [codeOf(section), examplesIn(section)]))(
    '%s is found in the wrong example, and nothing in the right one',
    async (code, [wrong, right]) => {
      expect([wrong.slice(0, 7), right.slice(0, 7)]).toEqual(['# Wrong', '# Right']);
      expect(await codesFor(wrong, code)).toEqual(new Set([code]));
      expect(await codesFor(right, code)).toEqual(new Set());
    },
  );
});
