import { UNKNOWN } from '../make/words';
import { programName } from '../tool-flags';
import { type BootDevice, filesOf, type Setup } from './setup';

const DEFAULT_MEMORY = 128;
const DEVICE_LETTERS: Readonly<Record<string, BootDevice>> = { a: 'floppy', c: 'hard-disk', d: 'cdrom' };
const MIB_PER_UNIT: Readonly<Record<string, number>> = { k: 1 / 1024, m: 1, g: 1024 };

/** Every other option takes the next word. */
const SWITCHES =
  /^-(?:[sS]|no-[\w-]+|nographic|nodefaults|enable-[\w-]+|snapshot|usb|full-screen|daemonize|curses|sdl|localtime|(?:alt|ctrl)-grab|std-vga)$/;
const DRIVE_OPTIONS = /^-(?:fda|hd[a-d]|cdrom|drive|kernel)$/;
const FOR_PC = new RegExp(`^(?:(?:.*-)?qemu(?:-kvm|-system-(?:i386|x86_64|.*${UNKNOWN}.*)w?)?|kvm)$`);

export const isQemu = (word: string): boolean =>
  /^(?:(?:.*-)?qemu(?:-kvm|-system-.*)?|kvm)$/.test(programName(word));

/** The program's name may come from a command, or from the environment. Then its options give it away. */
export function looksLikeQemu([program, ...args]: string[]): boolean {
  if (!program.endsWith(UNKNOWN) && !program.startsWith('-')) return isQemu(program);
  return isQemu(program) || [program, ...args].some((word) => DRIVE_OPTIONS.test(word));
}

/** Undefined unless the command starts QEMU as a PC, with something to boot. */
export function readQemuCommand(words: string[]): Setup | undefined {
  if (!looksLikeQemu(words) || (isQemu(words[0]) && !FOR_PC.test(programName(words[0])))) return undefined;
  const setup: Setup = { disks: [], order: [], initrd: [], memory: DEFAULT_MEMORY };
  const disks: { file: string; index?: number }[] = [];
  for (const [option, value] of optionsOf(words[0].startsWith('-') ? words : words.slice(1))) {
    if (option === '') disks.push({ file: value, index: 0 });
    else if (/^-hd[a-d]$/.test(option)) disks.push({ file: value, index: 'abcd'.indexOf(option[3]) });
    else if (option === '-drive') takeDrive(value, setup, disks);
    else takeOption(option, value, setup);
  }
  // A drive with no index takes the first that is free.
  const slots: (string | undefined)[] = [];
  for (const { file, index } of disks) if (index !== undefined) slots[index] ??= file;
  for (const { file } of disks.filter(({ index }) => index === undefined))
    slots[[...slots, undefined].indexOf(undefined)] = file;
  setup.disks = slots.filter((file) => file !== undefined);
  return filesOf(setup).length > 0 ? setup : undefined;
}

/** An image that stands by itself has the option ''. */
function* optionsOf(args: string[]): Iterable<[string, string]> {
  for (let at = 0; at < args.length; at++) {
    const word = args[at].replace(/^--/, '-');
    if (/^\d?[<>]/.test(word)) return;
    if (!word.startsWith('-')) {
      if (!word.includes(UNKNOWN) && !/^[^/\\]{2,}:/.test(word)) yield ['', word];
    } else if (!SWITCHES.test(word) && at + 1 < args.length) {
      // `-m $(MEMORY)` loses its value where the variable comes from the environment.
      if (word === '-append' || !args[at + 1].startsWith('-')) yield [word, args[++at]];
    }
  }
}

function takeOption(option: string, value: string, setup: Setup): void {
  if (option === '-fda') setup.floppy = value;
  else if (option === '-cdrom') setup.cdrom = value;
  else if (option === '-kernel') setup.kernel = value;
  else if (option === '-append') setup.append = value;
  // Multiboot modules are a list, and each may have arguments.
  else if (option === '-initrd') setup.initrd = value.split(',').map((module) => module.trim().split(' ')[0]);
  else if (option === '-m') setup.memory = readMemory(value);
  else if (option === '-boot') setup.order = readOrder(value);
  else if (option === '-bios' || option === '-pflash') setup.isUefi ||= /ovmf|efi|edk/i.test(value);
}

function takeDrive(value: string, setup: Setup, disks: { file: string; index?: number }[]): void {
  const settings = new Map(
    value.split(',').map((setting) => [setting.split('=')[0], setting.slice(setting.indexOf('=') + 1)]),
  );
  const file = settings.get('file');
  const index = /^\d$/.test(settings.get('index') ?? '') ? Number(settings.get('index')) : undefined;
  if (!file) return;
  if (settings.get('if') === 'pflash') takeOption('-pflash', file, setup);
  else if (settings.get('media') === 'cdrom') setup.cdrom ??= file;
  else if (settings.get('if') !== 'floppy') disks.push({ file, index });
  else if (!index) setup.floppy ??= file;
}

function readMemory(value: string): number | undefined {
  const [, number, unit] = /^(?:size=)?(\d+(?:\.\d+)?)([kmg]?)i?b?(?:,|$)/i.exec(value) ?? [];
  return number ? Math.ceil(Number(number) * MIB_PER_UNIT[unit.toLowerCase() || 'm']) : undefined;
}

function readOrder(value: string): BootDevice[] {
  const letters = /once=([a-p]+)/.exec(value) ?? /(?:^|order=)([a-p]+)(?:,|$)/.exec(value);
  return [...(letters?.[1] ?? '')].flatMap((letter) => DEVICE_LETTERS[letter] ?? []);
}
