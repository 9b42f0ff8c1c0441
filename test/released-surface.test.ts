// What version 0.1.0 (commit 486464e) offered to launch.json files, settings, key bindings, scripts and
// comments. The names are written out, so that an addition passes and a removal or a rename fails.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CODES } from '../adapter/check';
import { contributes } from '../package.json';
import { bootscope, runReport } from './support/cli';
import { connect } from './support/dap';
import { EXAMPLE_BOOT1, temporaryFolder } from './support/launch';

const words = (text) => text.trim().split(/\s+/);
const including = (text) => expect.arrayContaining(words(text));
const sector = (body) => `.code16\n${body}\n.org 510\n.word 0xaa55\n`;

const LAYOUTS = 'slice mbr floppy raw';
const PROFILES = `standard qemu dirty-registers cs-07c0 second-drive floppy-as-disk no-edd flaky-floppy
  strict-disk bpb-patch no-8042 odd-geometry needs-active-partition no-signature-check`;

describe('the manifest', () => {
  const { properties } = contributes.debuggers.find(({ type }) => type === 'bootscope')
    .configurationAttributes.launch;

  it('has the launch attributes, with their types', () => {
    const types = Object.entries(properties).map(([name, { type }]) => [name, [type].flat()]);
    expect(Object.fromEntries(types)).toMatchObject({
      program: including('string'),
      defines: including('object'),
      includePaths: including('array'),
      origin: including('integer string'),
      linkerScript: including('string'),
      layout: including('string'),
      partitions: including('array'),
      stage2: including('string'),
      disk: including('string'),
      sources: including('array'),
      bios: including('string'),
      keys: including('string'),
      stopOnEntry: including('boolean'),
      cwd: including('string'),
      stopAtStep: including('integer'),
      stopMessage: including('string'),
    });
    expect(properties.layout.enum).toEqual(including(LAYOUTS));
    expect(properties.bios.enum).toEqual(including(PROFILES));
    expect(Object.keys(properties.partitions.items.properties)).toEqual(
      including('type active start sectors'),
    );
  });

  it('has the commands', () => {
    const names = words(`debugFile whoWrote toggleAddressesAndBytes toggleLinesThatRan showSector
      showRelocation showPartitions showMemory showScreen showTimeline newBootSector copyExample openTour
      tour.goTo byte.whoWrote byte.breakOnWrite byte.breakOnRead byte.breakOnAccess byte.showInMemory
      check debugFinding`);
    expect(contributes.commands.map(({ command }) => command)).toEqual(
      expect.arrayContaining(names.map((name) => `bootscope.${name}`)),
    );
  });

  it('has the settings, with their defaults', () => {
    const settings = Object.assign({}, ...[contributes.configuration].flat().map((part) => part.properties));
    expect(settings).toMatchObject({
      'bootscope.historyMegabytes': { type: 'integer', default: 128 },
      'bootscope.showAddressesAndBytes': { type: 'boolean', default: true },
      'bootscope.shadeLinesThatRan': { type: 'boolean', default: false },
      'bootscope.panels.openOnStart': { type: 'boolean', default: true },
      'bootscope.check.maxInstructions': { type: 'integer', default: 2_000_000 },
    });
  });

  it('has the colour, the language, and breakpoints in the languages of other extensions', () => {
    expect(contributes.colors.map(({ id }) => id)).toContain('bootscope.lineThatRanBackground');
    expect(contributes.languages.find(({ id }) => id === 'gas').extensions).toEqual(including('.s .S'));
    expect(contributes.breakpoints.map(({ language }) => language)).toEqual(
      including('gas asm asm-intel-x86-generic asm-collection cdt-gdb-asm c cpp'),
    );
  });
});

/** A project in which each build setting shows in the bytes: the first word is VALUE, the second an address. */
const project = () =>
  temporaryFolder({
    'boot.S': `#include "value.h"\n${sector('start: mov $VALUE,%ax\nmov $start,%bx\ncli\nhlt')}`,
    'headers/value.h': '#define VALUE (BASE + 1)\n',
    'scripts/link.ld': 'SECTIONS { . = 0x1234; .text : { *(.text) } }\n',
    'halt.s': sector('cli\nhlt'),
    'key.s': sector('xor %ah,%ah\nint $0x16\ncli\nhlt'),
    'other.s': '.code16\nelsewhere: nop\n.set KNOWN, 77\n',
    'second.bin': 'SECOND',
    'halt.img': Uint8Array.from(
      { length: 1024 },
      (_, at) => ({ 0: 0xfa, 1: 0xf4, 510: 0x55, 511: 0xaa })[at],
    ),
  });

describe('a debug session', () => {
  const valueOf = async (client, expression) => parseInt(await client.evaluate(expression));
  const built = { program: 'boot.S', defines: { BASE: '0x40' }, includePaths: ['headers'] };

  async function launched(attributes) {
    const client = connect();
    const stop = await client.launch({ cwd: project(), ...attributes });
    return { ...client, stop };
  }

  it.each([
    [built, 'word[0x7c01]', 0x41],
    [{ ...built, defines: { BASE: 7 } }, 'word[0x7c01]', 8],
    [{ ...built, defines: { BASE: true } }, 'word[0x7c01]', 2],
    [{ ...built, origin: '0x1000' }, 'word[0x7c04]', 0x1000],
    [{ ...built, origin: 4096 }, 'word[0x7c04]', 0x1000],
    [{ ...built, linkerScript: 'scripts/link.ld' }, 'word[0x7c04]', 0x1234],
    [{ program: 'halt.s', layout: 'raw' }, 'dl', 0x80],
    [{ program: 'halt.s', layout: 'floppy' }, 'dl', 0],
    [{ program: 'halt.s', layout: 'slice' }, 'byte[si+4]', 0xa5],
    [{ program: 'halt.s', layout: 'mbr', partitions: [{ type: '0x83' }] }, 'byte[0x7dc2]', 0x83],
    [{ program: 'halt.s', layout: 'mbr', partitions: [{ type: 7, active: true }] }, 'byte[0x7dbe]', 0x80],
    [{ program: 'halt.s', layout: 'mbr', partitions: [{ type: 7, start: 63 }] }, 'dword[0x7dc6]', 63],
    [{ program: 'halt.s', layout: 'mbr', partitions: [{ type: 7, sectors: 99 }] }, 'dword[0x7dca]', 99],
    [{ disk: 'halt.img' }, 'word[0x7c00]', 0xf4fa],
    [{ program: 'halt.s', sources: ['other.s'] }, 'KNOWN', 77],
    [{ program: 'halt.s', bios: 'cs-07c0' }, 'cs', 0x7c0],
    [{ program: 'key.s', keys: 'x', stopOnEntry: false }, 'al', 0x78],
  ])('launched with %j has %s = %i', async (attributes, expression, value) => {
    expect(await valueOf(await launched(attributes), expression)).toBe(value);
  });

  it('puts stage2 behind the program', async () => {
    const client = await launched({ program: EXAMPLE_BOOT1, stage2: 'second.bin' });
    await client.request('setFunctionBreakpoints', { breakpoints: [{ name: 'seta20' }] });
    await client.move('continue');
    expect(await valueOf(client, 'byte[0x8e00]')).toBe('S'.charCodeAt(0));
  });

  it('stops at stopAtStep, and says stopMessage', async () => {
    const client = await launched({ program: 'halt.s', stopAtStep: 0, stopMessage: 'Look here' });
    expect(await valueOf(client, 'cs')).toBe(0xf000);
    expect(JSON.stringify(client.messages.filter(({ type }) => type === 'event'))).toContain('Look here');
  });

  it.each(words(PROFILES))('takes the BIOS profile %s', async (bios) => {
    expect((await launched({ program: EXAMPLE_BOOT1, bios })).stop.reason).toBe('entry');
  });

  async function stoppedIn(body) {
    const client = connect();
    await client.launch({ program: join(temporaryFolder({ 'boot.s': sector(body) }), 'boot.s') });
    return client;
  }

  it.each([
    ['faults', 'exception', 'movw $0x7c00,0; movw $0,2; xor %cx,%cx; here: div %cx'],
    ['interrupts', 'event', 'nop; here: int $0x12'],
    ['ports', 'event', 'nop; here: in $0x64,%al'],
    ['mode-switch', 'event', 'cli; mov %cr0,%eax; or $1,%al; mov %eax,%cr0; here: nop'],
    [
      'new-code',
      'event',
      'mov $0x7c00,%si; mov $0x600,%di; mov $512,%cx; rep movsb; jmp 0x6f0; here = 0x6f0',
    ],
  ])('has the exception filter %s, which stops as "%s"', async (filter, reason, body) => {
    const client = await stoppedIn(`${body}\ncli\nhlt\n.org 0xf0\ncli\nhlt`);
    const { body: capabilities } = client.messages.find(({ type }) => type === 'response');
    const offered = capabilities.exceptionBreakpointFilters.find((each) => each.filter === filter);
    expect(offered.default ?? false).toBe(filter === 'faults');
    await client.request('setExceptionBreakpoints', { filters: [filter] });
    expect((await client.move('continue')).reason).toBe(reason);
    expect(await valueOf(client, 'ip == here')).toBe(1);
  });

  it.each([
    ['halt', 'continue', 'cli; hlt'],
    ['loop', 'continue', 'nop; jmp .'],
    ['reboot', 'continue', 'int $0x19'],
    ['no-boot', 'continue', 'int $0x18'],
    ['power-on', 'reverseContinue', 'nop'],
  ])('has the stop reason %s', async (reason, command, body) => {
    expect((await (await stoppedIn(body)).move(command)).reason).toBe(reason);
  });

  it.each([
    ['%ax = 0x1234', /0x1234/],
    ['type a<F1>', /2 keys/],
    ['dump 0x7c00', /fa f4/],
    ['page 0x7c00', /paging/i],
    ['screen', /screen/],
    ['help', /who EXPR/],
  ])('takes "%s" in the console', async (line, answer) => {
    const client = await stoppedIn('cli; hlt');
    expect(await client.evaluate(line, { context: 'repl' })).toMatch(answer);
  });

  it.each([
    ['evaluate', { expression: 'who 0x500', context: 'repl' }],
    ['whoWrote', { expression: '0x500' }],
  ])('goes back to a write with the request %s %j', async (command, args) => {
    const client = await stoppedIn('nop; movb $1,0x500; cli; hlt');
    await client.move('continue');
    await client.move(command, args);
    expect(await valueOf(client, 'ip')).toBe(0x7c01);
  });
});

describe('the command line', () => {
  const LAUNCH_FLAGS = `-D --define -I --include-path --origin -T --linker-script --layout --partition --stage2
    --disk --source --bios --keys`;
  const inFolder = (text) => temporaryFolder({ 'boot.s': text });

  it.each([
    ['', '-V --version -h --help build disk run check dap'],
    ['build', `${LAUNCH_FLAGS} -o --output --listing`],
    ['disk', `${LAUNCH_FLAGS} -o --output`],
    ['run', `${LAUNCH_FLAGS} --until --until-text --max-instructions --dump --json`],
    ['check', `${LAUNCH_FLAGS} --max-instructions --json`],
  ])('offers the flags of "bootscope %s"', async (command, flags) => {
    const { status, stdout } = await bootscope(words(`${command} --help`));
    expect(status).toBe(0);
    // Each flag or command begins a line of the help; descriptions mention other flags.
    const offered = [...stdout.matchAll(/^ {2}(?:(-\w), )?([\w-]+)/gm)].flatMap((match) => match.slice(1));
    expect(offered).toEqual(including(flags));
  });

  it.each([
    ['build boot.S -D BASE=0x40 -I headers --origin 0x1000 -o out', 0, 'b84100bb0010'],
    ['build boot.S -DBASE -Iheaders -T scripts/link.ld -o out', 0, 'b80200bb3412'],
    [
      'build boot.S --define BASE=2 --include-path headers --linker-script scripts/link.ld --output out',
      1,
      '03',
    ],
    ['disk halt.s --layout mbr --partition a5,active,start=63,sectors=80 -o out', 0x1be, '80'],
    ['disk halt.s --layout mbr --partition a5,active,start=63,sectors=80 -o out', 0x1c6, '3f00000050000000'],
    ['disk halt.s --layout floppy --stage2 second.bin -o out', 512, '5345434f4e44'],
    ['disk --disk halt.img -o out', 0, 'faf4'],
  ])('%s writes at %i the bytes %s', async (line, offset, bytes) => {
    const folder = project();
    expect((await bootscope(words(line), folder)).status).toBe(0);
    expect(readFileSync(join(folder, 'out')).toString('hex', offset, offset + bytes.length / 2)).toBe(bytes);
  });

  it.each([
    [0, 'run halt.s --source other.s --bios qemu'],
    [0, 'build halt.s --listing'],
    [0, 'check halt.s --bios standard --max-instructions 1000'],
    [1, 'build boot.S --listing'],
    [1, 'run halt.s --until 0x9000'],
    [1, 'run halt.s --until-text never'],
    [2, 'run halt.s --no-such-flag'],
    [2, 'run missing.s'],
  ])('exits with %i after %s', async (status, line) => {
    expect((await bootscope(words(line), project())).status).toBe(status);
  });

  it.each([
    ['until', 0, 'nop; there: cli; hlt', '--until there'],
    ['until', 0, 'mov $0x41,%al; out %al,$0xe9; cli; hlt', '--until-text A'],
    ['halt', 0, 'xor %ah,%ah; int $0x16; cli; hlt', '--keys x'],
    ['key-wait', 0, 'xor %ah,%ah; int $0x16', '--bios standard'],
    ['loop', 0, 'jmp .', '--bios standard'],
    ['limit', 0, '1: inc %ax; jmp 1b', '--max-instructions 10'],
    ['fault', 1, 'ud2', '--bios standard'],
    ['reboot', 0, 'int $0x19', '--bios standard'],
    ['no-boot', 1, 'nop', '--bios needs-active-partition'],
  ])('run --json has the stop reason %s, with status %i', async (reason, status, body, flags) => {
    const report = await runReport(['boot.s', ...words(flags)], inFolder(sector(body)));
    expect(report).toMatchObject({ stop: { reason }, status });
  });

  it('run --json has its keys', async () => {
    const body = `mov $0x0e41,%ax; int $0x10; out %al,$0xe9; mov $0x3f8,%dx; out %al,%dx; cli; hlt`;
    const report = await runReport(['boot.s', '--dump', '07c0:01fe:2'], inFolder(sector(body)));
    const registers = words(`eax ecx edx ebx esp ebp esi edi es cs ss ds fs gs eip eflags
      cr0 cr2 cr3 cr4 dr0 dr1 dr2 dr3 dr6 dr7`);
    expect(report).toMatchObject({
      stop: { reason: 'halt', message: expect.any(String) },
      instructions: expect.any(Number),
      registers: Object.fromEntries(registers.map((name) => [name, expect.any(Number)])),
      a20: false,
      screen: ['A', ...Array(24).fill('')],
      serial: 'A',
      debugPort: 'A',
      memory: { '07c0:01fe': '55aa' },
    });
  });

  describe('check', () => {
    const FINDING = {
      code: 'crash',
      severity: 'error',
      file: expect.stringMatching(/boot\.s$/),
      line: 2,
      column: 1,
      address: 0x7c00,
      profiles: including('standard'),
      message: expect.any(String),
      machines: expect.any(String),
      fix: expect.any(String),
    };

    async function checked(body) {
      const args = words('check boot.s --json --bios standard');
      const { status, stdout } = await bootscope(args, inFolder(sector(body)));
      return { status, ...JSON.parse(stdout) };
    }

    it('has the codes', () => {
      expect(Object.keys(CODES)).toEqual(
        including(`uninitialized-register cs-assumed drive-assumed edd-assumed no-retry dma-boundary
          transfer-too-long geometry-assumed code-overwritten not-loaded bpb-overwritten a20-assumed
          endless-poll no-signature no-active-partition crash outcome-differs`),
      );
    });

    it('--json has its keys', async () => {
      expect(await checked('ud2')).toMatchObject({
        status: 1,
        findings: [FINDING],
        silenced: [],
        profiles: [
          { name: 'standard', outcome: expect.any(String), same: true, instructions: expect.any(Number) },
        ],
      });
    });

    it.each([
      'ud2 # bootscope-ignore: crash',
      'ud2 # bootscope-ignore crash',
      'ud2 # bootscope-ignore:crash',
      'ud2 # on purpose, bootscope-ignore: no-retry, crash',
      'ud2 # bootscope-ignore: no-retry crash',
      'ud2 /* bootscope-ignore: crash */',
    ])('is silenced by %s', async (line) => {
      expect(await checked(line)).toMatchObject({ status: 0, findings: [], silenced: [FINDING] });
    });

    it.each([
      ['a // comment', 'boot.S', 'ud2 // bootscope-ignore: crash'],
      ['a comment on a macro call', 'boot.s', '.macro FAIL\nud2\n.endm\nFAIL # bootscope-ignore: crash'],
    ])('is silenced by %s', async (_, name, body) => {
      const folder = temporaryFolder({ [name]: sector(body) });
      const { stdout } = await bootscope(['check', name, '--json', '--bios', 'standard'], folder);
      expect(JSON.parse(stdout)).toMatchObject({ findings: [], silenced: [{ code: 'crash' }] });
    });
  });
});
