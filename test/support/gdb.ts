import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const SEPARATOR = '=== next ===';

/** Boots what `compileDisk` made in QEMU under GDB, and gives what each command printed. */
export function inGdb({ folder, path }, commands) {
  const qemu =
    'qemu-system-i386 -accel tcg -m 32 -nodefaults -display none -S -gdb stdio -drive file=disk.img,format=raw,snapshot=on';
  const script = [
    'set width 0',
    'set confirm off',
    // Otherwise it looks for prologues in memory that is not loaded yet.
    'set trust-readonly-sections on',
    `target remote | exec ${qemu}`,
    ...commands.flatMap((command) => [`echo ${SEPARATOR}`, command]),
    `echo ${SEPARATOR}`,
    'kill',
  ];
  writeFileSync(path('commands.gdb'), script.join('\n'));
  const output = execFileSync('gdb', ['-batch', '-nx', '-x', 'commands.gdb', 'kernel.elf'], {
    cwd: folder,
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 100_000,
  });
  return output.split(SEPARATOR).slice(1, -1);
}
