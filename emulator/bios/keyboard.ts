import { character, hex } from '../wording';
import { Bda } from './data-area';
import { dropFirstKey, firstKey, storeKey } from './key-buffer';
import { wordAsRead } from './key-words';
import { RIGHT_CONTROL_AND_ALT } from './keyboard-interrupt';
import {
  defineServices,
  mustLetInterruptIn,
  setZero,
  type Outcome,
  type Pc,
  type Unfinished,
} from './service';

function nextKey(pc: Pc, enhanced: boolean): number | undefined {
  const stored = firstKey(pc);
  return stored === undefined ? undefined : wordAsRead(stored, enhanced);
}

const describeKey = (word: number): string => `${character(word & 0xff)} (scan code ${hex(word >> 8, 2)})`;

const readService = (service: number, enhanced: boolean) => ({
  service,
  name: 'wait for a key',
  summary: 'Waits for a key, and returns its character in AL and its scan code in AH.',
  outputs: 'ax',
  run(pc: Pc): Outcome | Unfinished {
    const word = nextKey(pc, enhanced);
    if (word === undefined) return pc.host.awaitKey() ? 'retry' : 'decline';
    dropFirstKey(pc);
    pc.host.progressed();
    pc.cpu.ax = word;
    return { result: describeKey(word) };
  },
});

const pollService = (service: number, enhanced: boolean) => ({
  service,
  name: 'check for a key',
  summary: 'Sets ZF if no key is waiting. Otherwise AX has the key, which stays in the buffer.',
  outputs: 'ax zf',
  routine: true,
  run(pc: Pc): Outcome | Unfinished {
    if (mustLetInterruptIn(pc)) return 'retry';
    const word = nextKey(pc, enhanced);
    setZero(pc, word === undefined);
    if (word === undefined) pc.host.polledKeyboard();
    else pc.cpu.ax = word;
    return { result: word === undefined ? 'none' : describeKey(word) };
  },
});

const flagsService = (service: number, enhanced: boolean) => ({
  service,
  name: 'get shift flags',
  summary:
    'Returns in AL: right Shift (bit 0), left Shift, Control, Alt, Scroll Lock, Num Lock and Caps Lock.',
  outputs: enhanced ? 'ax' : 'al',
  routine: true,
  run(pc: Pc): Outcome | Unfinished {
    const { cpu, memory } = pc;
    if (mustLetInterruptIn(pc)) return 'retry';
    cpu.al = memory.read8(Bda.shiftFlags);
    if (enhanced) {
      const rightHand = memory.read8(Bda.keyboardMode) & RIGHT_CONTROL_AND_ALT;
      cpu.ah = (memory.read8(Bda.keysHeld) & ~RIGHT_CONTROL_AND_ALT) | rightHand;
    }
    return { result: hex(cpu.al, 2) };
  },
});

export const KEYBOARD_SERVICES = defineServices(0x16, [
  readService(0x00, false),
  pollService(0x01, false),
  flagsService(0x02, false),
  {
    service: 0x03,
    name: 'set the repeat rate',
    summary: 'Sets how soon (BH) and how fast (BL) a held key repeats.',
    run: () => ({ result: 'ok, though keys repeat at the rate of your own keyboard' }),
  },
  {
    service: 0x05,
    name: 'store a key',
    summary: 'Puts scan code CH and character CL in the keyboard buffer. AL becomes 1 if it is full.',
    inputs: 'cx',
    outputs: 'al',
    request: ({ cpu }) => `store the key ${describeKey(cpu.cx)}`,
    run(pc) {
      const stored = storeKey(pc, pc.cpu.cx);
      pc.cpu.al = +!stored;
      return stored ? {} : { result: 'the buffer is full', failed: true };
    },
  },
  {
    service: 0x09,
    name: 'get keyboard functions',
    summary: 'Returns in AL which functions there are. Bit 5 stands for 10h to 12h.',
    outputs: 'al',
    run({ cpu }) {
      cpu.al = 0x20;
    },
  },
  readService(0x10, true),
  pollService(0x11, true),
  flagsService(0x12, true),
]);
