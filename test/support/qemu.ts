import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { CP437 } from '../../emulator/devices/cp437';

const DEFAULT_SIZES = { floppy: 1_474_560, 'hard-disk': 8 << 20, cdrom: 0 };
const ATTACHMENTS = { floppy: 'if=floppy', 'hard-disk': 'if=ide', cdrom: 'media=cdrom,index=2' };
const BOOT_ORDERS = { floppy: 'a', 'hard-disk': 'c', cdrom: 'd' };
const DEADLINE = 100_000;

/** Speaks QEMU's machine protocol on its standard input and output. */
function connect(qemu) {
  const lines = createInterface({ input: qemu.stdout })[Symbol.asyncIterator]();
  let errors = '';
  qemu.stderr.on('data', (data) => (errors += data));
  qemu.stdin.on('error', (error) => (errors += error.message));
  return async (execute, parameters = {}) => {
    qemu.stdin.write(`${JSON.stringify({ execute, arguments: parameters })}\n`);
    for (;;) {
      const { value, done } = await lines.next();
      if (done) throw new Error(`QEMU ended early. ${errors}`);
      const reply = JSON.parse(value);
      if (reply.error) throw new Error(`QEMU refused ${execute}: ${reply.error.desc}`);
      if ('return' in reply) return reply.return;
    }
  };
}

const textRows = (cells) =>
  Array.from({ length: 25 }, (_, row) =>
    Array.from({ length: 80 }, (_, column) => CP437[cells[(row * 80 + column) * 2]])
      .join('')
      .trimEnd(),
  );

/**
 * Boots a raw image (its bytes, or its path; undefined if `arguments` name a kernel) and returns `{ screen, serial, debugPort, memory }`. The texts
 * have a character for each byte, and the screen includes SeaBIOS's banner. The run ends when `until` holds
 * (a text to find in any of the three, or a function of them), or without it at `cli; hlt`.
 *
 * Options: `medium`; `size`, to pad the image to; `dump`, a list of `[address, length]` for `memory`; `keys`,
 * a list of QEMU key names such as `['shift', 'a']`, one pressed each time `keyPrompt` shows on port 0xe9,
 * or of moves such as `['+shift', '+a', '-a']`, which leaves Shift down;
 * `attached`, a list of `[medium, bytes]` for more drives; `arguments` for QEMU, whose paths count from `folder`.
 */
export async function bootInQemu(image, options = {}) {
  const { medium = 'hard-disk', until, dump = [], keys = [], keyPrompt = '?' } = options;
  const folder = mkdtempSync(join(tmpdir(), 'bootscope-qemu-'));
  const inFolder = (name) => join(folder, name);
  const path = typeof image === 'string' ? image : inFolder('disk');
  if (image && path !== image) {
    writeFileSync(path, image);
    const size = options.size ?? DEFAULT_SIZES[medium];
    if (size > image.length) truncateSync(path, size);
  }
  const drive = `file=${path},format=raw,snapshot=on,${ATTACHMENTS[medium]}`;
  const others = (options.attached ?? []).flatMap(([kind, bytes], index) => {
    writeFileSync(inFolder(`other${index}`), bytes);
    return ['-drive', `file=${inFolder(`other${index}`)},format=raw,${ATTACHMENTS[kind]}`];
  });
  const qemu = spawn(
    'qemu-system-i386',
    [
      ...['-accel', 'tcg', '-m', '32', '-nodefaults', '-vga', 'std', '-display', 'none', '-no-reboot'],
      ...(image ? ['-drive', drive] : []),
      ...others,
      ...['-boot', BOOT_ORDERS[medium], '-qmp', 'stdio'],
      ...['-debugcon', `file:${inFolder('debug')}`, '-serial', `file:${inFolder('serial')}`],
      ...(options.arguments ?? []),
    ],
    { cwd: options.folder },
  );
  const ended = new Promise((resolve) => qemu.on('close', resolve));
  const send = connect(qemu);
  const readMemory = async ([val, size]) => {
    await send('memsave', { val, size, filename: inFolder('memory') });
    return new Uint8Array(readFileSync(inFolder('memory')));
  };
  const observe = async () => ({
    screen: textRows(await readMemory([0xb8000, 4000])),
    serial: readFileSync(inFolder('serial'), 'latin1'),
    debugPort: readFileSync(inFolder('debug'), 'latin1'),
  });
  const press = async (names) => {
    const keyOf = (name) => ({ type: 'qcode', data: name.replace(/^[+-]/, '') });
    if (!/^[+-]/.test(names[0])) return send('send-key', { keys: names.map(keyOf), 'hold-time': 5 });
    const events = names.map((name) => ({ type: 'key', data: { key: keyOf(name), down: name[0] === '+' } }));
    return send('input-send-event', { events });
  };
  const isOver = async (seen) => {
    if (typeof until === 'function') return until(seen);
    if (until)
      return [seen.screen.join('\n'), seen.serial, seen.debugPort].some((text) => text.includes(until));
    const registers = await send('human-monitor-command', { 'command-line': 'info registers' });
    return registers.includes('HLT=1') && !(parseInt(/EFL=(\w+)/.exec(registers)[1], 16) & 0x200);
  };
  try {
    await send('qmp_capabilities');
    const started = Date.now();
    let typed = 0;
    for (let seen = await observe(); !(await isOver(seen)); seen = await observe()) {
      if (Date.now() - started > DEADLINE) throw new Error(`QEMU did not finish: ${JSON.stringify(seen)}`);
      if (typed < keys.length && seen.debugPort.split(keyPrompt).length - 1 > typed) {
        await press(keys[typed++]);
      }
      await sleep(20);
    }
    await send('stop');
    const memory = [];
    for (const range of dump) memory.push(await readMemory(range));
    return { ...(await observe()), memory };
  } finally {
    qemu.kill('SIGKILL');
    await ended;
    rmSync(folder, { recursive: true, force: true });
  }
}
