import { expect, it } from 'vitest';
import { parseKeys } from '../../../emulator';
import { describeWith } from '../../support/oracles';
import { bootInQemu } from '../../support/qemu';
import { boot, bootSector, machineFor, runToEnd } from '../machine/rig';

const row = (first, names) => names.split(' ').map((name, index) => [name, first + index]);

/** QEMU's name and the set 1 make code of each key. */
const SCAN_CODES = Object.fromEntries([
  ...row(0x01, 'esc 1 2 3 4 5 6 7 8 9 0 minus equal backspace tab q w e r t y u i o p'),
  ...row(0x1a, 'bracket_left bracket_right ret ctrl a s d f g h j k l semicolon apostrophe grave_accent'),
  ...row(0x2a, 'shift backslash z x c v b n m comma dot slash shift_r kp_multiply alt spc caps_lock'),
  ...row(0x3b, 'f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 num_lock scroll_lock'),
  ...row(0x47, 'kp_7 kp_8 kp_9 kp_subtract kp_4 kp_5 kp_6 kp_add kp_1 kp_2 kp_3 kp_0 kp_decimal'),
  ...row(0x56, 'less f11 f12'),
  ...row(0xe01c, 'kp_enter ctrl_r'),
  ...Object.entries({ kp_divide: 0xe035, alt_r: 0xe038, left: 0xe04b, right: 0xe04d }),
  ...row(0xe047, 'home up pgup'),
  ...row(0xe04f, 'end down pgdn insert delete'),
]);
const MODIFIERS = ['shift', 'shift_r', 'ctrl', 'ctrl_r', 'alt', 'alt_r'];
const LOCKS = ['caps_lock', 'num_lock', 'scroll_lock'];
const TYPING_KEYS = Object.keys(SCAN_CODES).filter((name) => ![...MODIFIERS, ...LOCKS].includes(name));

const tap = (name) => [`+${name}`, `-${name}`];
/** QEMU's keyboard holds 16 bytes. */
const inPairs = (names) => names.flatMap((_, at) => (at % 2 ? [] : [names.slice(at, at + 2).flatMap(tap)]));

/**
 * Asks for each batch of moves, which ends with a press of Scroll Lock. Then it prints each waiting key as
 * the buffer holds it and as functions 01h and 10h give it, and the shift flags.
 */
const program = (batches, setUp) => `
  xor %ax,%ax; mov %ax,%ds; ${setUp}
  mov $${batches},%di
1:mov $'?',%al; out %al,$0xe9
2:hlt; mov $2,%ah; int $0x16; test $0x10,%al; jz 2b
3:testb $0x10,0x418; jnz 3b
  andb $~0x10,0x417
4:mov $1,%ah; int $0x16; jz 5f
  call word; mov 0x41a,%si; mov 0x400(%si),%ax; call word; mov $0x10,%ah; int $0x16; call word; jmp 4b
5:mov $0x12,%ah; int $0x16; call word; mov 0x417,%ax; call word; movzbw 0x496,%ax; call word
  dec %di; jnz 1b`;
const WORD = `word: mov %ax,%bx; mov $4,%cx
6:rol $4,%bx; mov %bl,%al; and $15,%al; cmp $10,%al; sbb $0x69,%al; das; out %al,$0xe9; loop 6b
  mov $32,%al; out %al,$0xe9; ret`;

async function expectSameAsSeaBios(moves, { setUp = '', after = '' } = {}) {
  const batches = moves.map((batch) => [...batch, ...tap('scroll_lock')]);
  const { bytes } = bootSector(program(batches.length, setUp), `${WORD}\n${after}`);
  const machine = machineFor(bytes, { bios: 'qemu' });
  machine.on('output', ({ text }) => text === '?' && machine.requestStop());
  runToEnd(machine);
  for (const batch of batches) {
    for (const move of batch) machine.moveKey({ scanCode: SCAN_CODES[move.slice(1)], down: move[0] === '+' });
    runToEnd(machine);
  }
  const { debugPort } = await bootInQemu(bytes, { keys: batches });
  const byBatch = (text) => text.split('?').map((words, at) => `${batches[at - 1]}: ${words}`);
  expect(byBatch(machine.debugPortText)).toEqual(byBatch(debugPort));
  return debugPort;
}

describeWith(['qemu'], 'The BIOS keyboard', () => {
  it.each([
    ['alone', []],
    ['with Shift', ['+shift']],
    ['with Control', ['+ctrl']],
    ['with Alt', ['+alt_r']],
    ['with Caps Lock and Num Lock', [...tap('caps_lock'), ...tap('num_lock')]],
  ])('gives every key %s', async (_, first) => {
    await expectSameAsSeaBios([first, ...inPairs(TYPING_KEYS)]);
  });

  it('follows each modifier and lock going down and up', async () => {
    const alone = [...MODIFIERS, 'caps_lock', 'num_lock'].flatMap((name) => [[`+${name}`], [`-${name}`]]);
    await expectSameAsSeaBios([...alone, ['+shift_r', ...tap('a'), ...tap('kp_7'), ...tap('1')]]);
  });

  it('lets a hook on int 15h/4Fh change or swallow scan codes, and keeps the registers', async () => {
    const after = `hook: cmp $0x4f,%ah; jne 8f
      xor %di,%di
      cmp $0x1f,%al; jne 7f; clc; lret $2
    7:cmp $0x1e,%al; jne 8f; mov $0x30,%al
    8:ljmp *%cs:old
    old: .long 0`;
    const setUp = 'mov 0x54,%eax; mov %eax,old; movl $hook,0x54';
    const printed = await expectSameAsSeaBios([tap('a'), tap('s'), tap('d')], { setUp, after });
    expect(printed).toMatch(/^\?3062 .*\?0000 .*\?2064 /);
  });
});

it('reboots on Ctrl-Alt-Delete, and marks the boot as a warm one', () => {
  const { machine } = boot('xor %ah,%ah; int $0x16');
  machine.pressKey(parseKeys('<Ctrl-Alt-Delete>')[0]);
  expect(runToEnd(machine).kind).toBe('reboot');
  expect(runToEnd(machine).kind).toBe('key-wait');
  expect(machine.memory.read16(0x472)).toBe(0x1234);
});
