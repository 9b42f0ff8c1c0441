import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Process, using } from './process';

export const PEER_COMMANDS = ['qemu-system-i386', 'qemu-img', 'gdb', 'bochs', 'as', 'ld', 'nasm'];
export const PEER_PACKAGES =
  'qemu-system-x86 qemu-utils gdb bochs bochs-term bochsbios vgabios binutils gcc nasm';

const floppyDrive = (image) => ['-drive', `file=${image},format=raw,if=floppy`];

const qemu = (args) =>
  new Process('qemu-system-i386', ['-accel', 'tcg', '-nic', 'none', '-display', 'none', '-m', '32', ...args]);

export const startQemu = (floppy) => qemu([...floppyDrive(floppy), '-debugcon', 'stdio']);

export const startV86 = (floppy) =>
  new Process(process.execPath, [resolve('test/bench/tools/v86.mjs'), floppy]);

export function startBochs(floppy, scratch, commands = ['c']) {
  const [settings, script] = [join(scratch, 'bochsrc'), join(scratch, 'bochs-commands')];
  const lines = [
    'romimage: file=/usr/share/bochs/BIOS-bochs-latest, options=fastboot',
    'vgaromimage: file=/usr/share/bochs/VGABIOS-lgpl-latest',
    `floppya: 1_44=${floppy}, status=inserted`,
    'boot: floppy',
    'display_library: term',
    'port_e9_hack: enabled=1',
    'speaker: enabled=0',
    'sound: driver=dummy',
    'clock: sync=none',
    'log: /dev/null',
  ];
  writeFileSync(settings, `${lines.join('\n')}\n`);
  writeFileSync(script, `${commands.join('\n')}\n`);
  return new Process('bochs', ['-q', '-f', settings, '-rc', script], {
    env: { ...process.env, TERM: 'xterm' },
  });
}

/** QEMU, stopped at power-on, and a GDB to drive it. */
export class QemuWithGdb {
  constructor(qemuArgs, scratch) {
    this.socket = join(scratch, 'gdb.socket');
    rmSync(this.socket, { force: true });
    this.qemu = qemu([...qemuArgs, '-S', '-gdb', `unix:${this.socket},server=on,wait=off`]);
    this.gdb = new Process('gdb', ['-q', '-nx', '-ex', 'set confirm off', '-ex', 'set pagination off']);
  }

  static booting(floppy, scratch) {
    return new QemuWithGdb(floppyDrive(floppy), scratch);
  }

  /** Gives what the commands printed. */
  async run(...commands) {
    for (const command of [...commands, 'echo <finished>\\n']) this.gdb.type(command);
    return (await this.gdb.waitFor(/^([^]*?)<finished>/))[1];
  }

  async connect() {
    // QEMU may not be listening yet.
    for (let tries = 0; tries < 1000; tries++) {
      if ((await this.run(`target remote ${this.socket}`)).includes('0x0000fff0')) return;
    }
    throw new Error('GDB could not connect to QEMU');
  }

  async runToBootSector() {
    await this.connect();
    await this.run('tbreak *0x7c00', 'continue');
  }

  async register(name) {
    return Number(/= (0x[\da-f]+)/.exec(await this.run(`print/x $${name}`))[1]);
  }

  async close() {
    await Promise.all([this.gdb.close(), this.qemu.close()]);
  }
}

/** Records a workload's run, and gives QEMU's arguments for replaying it. */
export async function recordInQemu(image, scratch) {
  const overlay = join(scratch, 'replay.qcow2');
  execFileSync('qemu-img', ['create', '-q', '-f', 'qcow2', '-F', 'raw', '-b', image, overlay]);
  const argumentsFor = (mode) => [
    ...[
      '-drive',
      `file=${overlay},if=none,id=image`,
      '-drive',
      'driver=blkreplay,if=none,image=image,id=replayed',
    ],
    ...['-device', 'ide-hd,drive=replayed'],
    ...['-icount', `shift=0,rr=${mode},rrfile=${join(scratch, 'replay.log')},rrsnapshot=start`],
  ];
  await using(qemu([...argumentsFor('record'), '-debugcon', 'stdio']), async (recorder) => {
    await recorder.waitFor(/=\w{8}/);
    // SIGTERM lets it finish the log.
    recorder.child.kill();
    await recorder.ended;
  });
  return [...argumentsFor('replay'), '-debugcon', 'null'];
}
