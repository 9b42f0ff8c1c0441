import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { draftOf } from '../../../adapter/program/from-assembly';
import { buildSector } from '../../../adapter/views';
import { assemble } from '../../../assembler';
import { BOOT1_TEXT, lineOf } from '../../support/debug-run';
import { EXAMPLE_BOOT1, EXAMPLES, launchFile, temporaryFolder } from '../../support/launch';
import { watch, watchBoot1 } from './watch';

const build = (text, path = '/test.S') =>
  draftOf({ path, assembly: assemble({ path, files: { read: () => new TextEncoder().encode(text) } }) });

/** Each run of one role, as `role@offset`. */
const layoutOf = ({ spans }) =>
  spans
    .filter((span, index) => span.role !== spans[index - 1]?.role)
    .map(({ role, offset }) => `${role}@${offset.toString(16)}`)
    .join(' ');

describe('with nothing running', () => {
  it("gives boot1's bytes their roles", () => {
    const layout = layoutOf(buildSector(build(BOOT1_TEXT)));
    expect(layout).toMatch(/^code@0 parameters@3 code@25 /);
    expect(layout).toMatch(/ data@195 padding@1af partitions@1be signature@1fe$/);
  });

  it.each([
    ['nop; .org 510; .word 0xaa55', 'code@0 padding@1 signature@1fe', 509],
    ['a: nop; .fill 510-(.-a),1,0; .word 0xaa55', 'code@0 padding@1 signature@1fe', 509],
    ['a: nop; buffer: .space 509; .word 0xaa55', 'code@0 data@1 signature@1fe', 0],
    ['nop; .org 0x1be; .fill 64; .word 0xaa55', 'code@0 padding@1 partitions@1be signature@1fe', 445],
    ['nop; .balign 16; .byte 1', 'code@0 padding@1 data@10 padding@11', 495],
    ['jmp 1f; .asciz "Hello, this is no parameter block"; 1: nop', 'code@0 data@2 code@24 padding@25', 475],
  ])('%s', (source, layout, free) => {
    const model = buildSector(build(`.code16\n${source}`));
    expect([layoutOf(model), model.free]).toEqual([layout, free]);
  });

  it('does not count the room left for a parameter block as free', () => {
    const hello = build(readFileSync(join(EXAMPLES, 'hello', 'hello.S'), 'utf8'));
    const used = hello.debugInfo.lines.findLast(({ keyword }) => keyword === '.asciz');
    expect(buildSector(hello).free).toBe(510 - used.offset - used.size);
  });

  it('says by how much a program is too long', () => {
    const model = buildSector(build('.fill 515,1,0x90\n.org 510\n.word 0xaa55'));
    expect(model).toMatchObject({ free: -5, notice: expect.stringContaining('errors') });
  });

  it("marks the cursor's line, in whichever sector it is, and a macro's bytes from its call", () => {
    const program = build('.code16\n.macro two\nnop\nnop\n.endm\ntwo\n.org 600\nmov $1,%ax\n');
    expect(buildSector(program, { file: '/test.S', line: 6 }).cursor.map(({ offset }) => offset)).toEqual([
      0, 1,
    ]);
    expect(buildSector(program, { file: '/test.S', line: 8 })).toMatchObject({
      title: 'test.S, 2 of 2',
      origin: 0x7e00,
      cursor: [{ offset: 88, length: 3 }],
    });
  });
});

describe('in a run', () => {
  it('follows the instruction into each copy and each program', async () => {
    const { views, runTo } = await watchBoot1();
    expect(views.sector()).toMatchObject({
      title: 'boot1.S',
      lba: 8192,
      origin: 0x7c00,
      instruction: { offset: 0, length: 2 },
    });
    await runTo('seta20');
    expect(views.sector()).toMatchObject({
      origin: 0x7c00,
      otherCopies: [0x700, 0x8c00],
      instruction: { offset: 0xa4 },
    });
    await runTo(0x9010);
    expect(views.sector()).toMatchObject({ lba: 8194, origin: 0x9000, instruction: { offset: 0x10 } });
    await runTo(0x725);
    expect(views.sector()).toMatchObject({
      title: 'boot1.S',
      origin: 0x700,
      otherCopies: [0x8c00],
      instruction: { offset: 0x25 },
    });
  });

  it('shows any sector of the disk, and names a bad one', async () => {
    const { run, views } = await watchBoot1();
    const mbr = views.sector({ lba: 0 });
    expect(mbr).toMatchObject({ title: 'mbr.s', origin: 0x600, instruction: undefined });
    expect(mbr.bytes[0x1c2]).toBe(0x07);
    expect(views.sector({ lba: 1 })).toMatchObject({ title: 'Sector 1', resident: [], free: undefined });
    expect(() => views.sector({ lba: run.machine.disk.sectorCount })).toThrow(/no LBA/);
  });

  it("marks bytes that differ from the disk's", async () => {
    const { run, views } = await watchBoot1();
    run.writeMemory(0x7c24, Uint8Array.of(0x81));
    const { patched, bytes } = views.sector();
    expect([patched, bytes[0x24]]).toEqual([[0x24], 0x81]);
  });

  it('follows edits, and says when they are not what is running', async () => {
    const { views } = await watchBoot1();
    const cursor = { file: EXAMPLE_BOOT1, line: lineOf(BOOT1_TEXT, 'main:\t') + 1 };
    const moved = views.sector({ cursor, edited: true, build: build(`\n${BOOT1_TEXT}`, EXAMPLE_BOOT1) });
    expect(moved).toMatchObject({ cursor: [{ offset: 0x3e, length: 1 }], instruction: { offset: 0 } });
    expect(moved.notice).toBeUndefined();
    const edited = views.sector({
      cursor,
      edited: true,
      build: build(BOOT1_TEXT.replace('main:\tcld', 'main:\tstd'), EXAMPLE_BOOT1),
    });
    expect([edited.bytes[0x3e], edited.notice]).toEqual([0xfd, expect.stringContaining('Restart')]);
  });

  it('takes no notice of a build that differs only by its settings', async () => {
    const { run, views } = await watchBoot1();
    const { path } = run.launch.images.find(({ name }) => name === 'mbr.s');
    const text = readFileSync(path, 'utf8');
    const cursor = { file: path, line: lineOf(text, 'start:') };
    const model = views.sector({ cursor, build: build(text, path) });
    expect([model.lba, model.origin, model.notice]).toEqual([0, 0x600, undefined]);
  });

  it('finds the records of a binary by their bytes', async () => {
    const folder = temporaryFolder({ 'sector.bin': build(BOOT1_TEXT).bytes });
    const { views } = await watch(launchFile(join(folder, 'sector.bin')));
    const model = views.sector();
    expect(layoutOf(model)).toBe(
      'unknown@0 parameters@3 unknown@25 padding@1ae partitions@1be signature@1fe',
    );
    expect(model.instruction).toEqual({ offset: 0, length: 2 });
  });
});
