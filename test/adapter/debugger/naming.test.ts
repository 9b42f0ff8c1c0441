import { describe, expect, it } from 'vitest';
import { generalRegisters } from '../../../adapter/debugger/inspect/register-variables';
import { debugBoot1, debugSource, runToLabel } from '../../support/debug-run';

const shown = (run, name) => generalRegisters(run).find((each) => each.name === name).value;

describe('a value is named', () => {
  it("by the running program's constant, and not by the padding of the MBR that lies there", async () => {
    const run = await debugBoot1();
    while (run.value('%di') !== 0x700) await run.stepOver();
    expect(shown(run, 'di')).toBe('0x0700 <MEM_COPY>');
    expect(run.evaluate('MEM_COPY').text).not.toContain('<');
    expect(run.evaluate('0x710').text).not.toContain('<');
  });

  it('by the partition entry that it points at', async () => {
    const run = await debugBoot1();
    expect(shown(run, 'si')).toBe('0x07de <partition entry 3>');
    await runToLabel(run, 'main.5');
    expect(shown(run, 'si')).toBe('0x8dde <partition entry 3>');
    expect(run.evaluate('4(%si)').text).toContain('<partition entry 3, type>');
  });

  it("by another program's label inside that label's data, but not in the middle of its code", async () => {
    const run = await debugBoot1();
    expect(run.evaluate('message+3').text).toContain('<message+3 in mbr.s>');
    expect(run.evaluate('find_slice+2').text).not.toContain('<');
  });

  it("by a buffer's label, and by none in the filling after the last one", async () => {
    const run = await debugSource(
      'start: hlt\nbuffer: .space 8\ntext: .asciz "hi"\n.fill 510-(.-start)\n.word 0xaa55',
    );
    expect(run.evaluate('buffer+5').text).toContain('<buffer+5>');
    expect(run.evaluate('text+40').text).not.toContain('<');
  });
});

describe('a frame says', () => {
  it('where the copied part of a program starts', async () => {
    const run = await debugBoot1();
    await run.continue();
    expect(run.frameNames()[0]).toMatch(/^client\+\d+ \(copy at 0xc000\)$/);
  });

  it('that a program was loaded elsewhere than it is linked, and nothing once its segment makes up for that', async () => {
    const run = await debugSource('start: ljmp $0x7c0,$next\nnext: hlt\ntext: .asciz "hello"', { origin: 0 });
    expect(run.frameNames()).toEqual(['start (loaded at 0x7c00)']);
    await run.stepIn();
    expect(run.frameNames()).toEqual(['next']);
    expect(run.evaluate('text')).toMatchObject({
      value: 6,
      address: 0x7c06,
      text: expect.stringContaining('"hello"'),
    });
  });
});

describe('an instruction that was overwritten', () => {
  const SOURCE =
    'start: movb $0x90,victim\n movb $7,other+1\n cld\nvictim: hlt\nother: mov $1,%al\n cli\n hlt';

  it('is told at the stop, in the frame and in its line', async () => {
    const run = await debugSource(SOURCE);
    await run.stepOver();
    expect(run.inlineValues(run.file)).toContainEqual({ line: 5, text: 'patched: runs as nop' });
    await run.stepOver();
    expect(await run.stepOver()).toMatchObject({ message: 'This line is patched: runs as nop.' });
    expect(run.frameNames()).toEqual(['victim (patched)']);
    expect((await run.stepOver()).message).toBe('This line is patched: runs as mov $0x7,%al.');
  });

  it('is itself again before the write', async () => {
    const run = await debugSource(SOURCE);
    await run.stepOver();
    await run.stepBack();
    expect(JSON.stringify(run.inlineValues(run.file))).not.toContain('patched');
  });
});
