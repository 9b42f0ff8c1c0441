import { InvalidArgumentError, type Command } from 'commander';
import { BIOS_PROFILES } from '../../emulator';
import { resolvePath } from '../common/paths';
import { type Launch, type LaunchAttributes, prepareLaunch, readAttributes } from '../launch';
import { LAYOUTS, MOST_MEMORY, SYNTAXES } from '../launch/attributes';
import { isDiskFile } from '../node/file-kind';
import { buildProject } from './build-project';
import type { Terminal } from './context';
import { printDiagnostics, printNotes } from './messages';

export interface LaunchFlags {
  syntax?: string;
  define?: string[];
  includePath?: string[];
  origin?: string;
  linkerScript?: string;
  layout?: string;
  partition?: Record<string, unknown>[];
  stage2?: string;
  disk?: string;
  drive?: string[];
  cdrom?: string;
  kernel?: string;
  append?: string;
  initrd?: string[];
  memory?: string;
  source?: string[];
  symbols?: string[];
  sourceMap?: [string, string][];
  build?: boolean | string;
  bios?: string;
  keys?: string;
  serial?: string;
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Adds the FILE argument and a flag for each launch attribute. The action gets `(file, flags)`. */
export function addLaunchFlags(command: Command): Command {
  return command
    .argument(
      '[file]',
      'an assembly source, a binary, a disk image, a kernel, or a source or folder of a project',
    )
    .option('--syntax <syntax>', `${SYNTAXES.join(' or ')} (default: told from the text)`)
    .option(
      '-D, --define <name[=value]>',
      'a macro for NASM and .S, a symbol for .s; may be repeated',
      repeated,
    )
    .option('-I, --include-path <dir>', 'where to look for includes; may be repeated', repeated)
    .option('--origin <address>', 'the link address (default: 0x7c00)')
    .option('-T, --linker-script <file>', 'a linker script')
    .option('--layout <layout>', `how the disk is made: ${LAYOUTS.join(', ')}`)
    .option(
      '--partition <entry>',
      'the next table entry, as TYPE[,active][,start=LBA][,sectors=N] with TYPE in hex; may be repeated',
      (value, earlier: Record<string, unknown>[] = []) => [...earlier, parsePartition(value)],
    )
    .option('--stage2 <file>', "a source or binary to follow the program's first sector")
    .option('--disk <file>', 'a raw image, with the program laid over it in memory')
    .option('--drive <file>', 'one more hard disk; may be repeated', repeated)
    .option('--cdrom <file>', 'an ISO image')
    .option('--kernel <file>', 'a Multiboot kernel or a Linux bzImage, started without a loader')
    .option('--append <text>', "the kernel's command line")
    .option('--initrd <file>', "the kernel's initial RAM disk, or a module; may be repeated", repeated)
    .option('--memory <MiB>', `the size of memory, up to ${MOST_MEMORY}`)
    .option('--source <file>', 'another source, matched by its bytes; may be repeated', repeated)
    .option('--symbols <file>', 'an ELF file, matched by its bytes; may be repeated', repeated)
    .option(
      '--source-map <from=to>',
      'where a folder that the debug information names is now; may be repeated',
      (value, earlier: [string, string][] = []) => [...earlier, parseFolderPair(value)],
    )
    .option('--build [target]', "run the project's make first; name a target as --build=TARGET")
    .option('--bios <name>', `the BIOS profile: ${BIOS_PROFILES.map(({ name }) => name).join(', ')}`)
    .option('--keys <text>', 'typed as the program asks; \\n is Enter, <F1> a named key')
    .option('--serial <text>', 'received on COM1 as the program asks; \\n is a line end');
}

export function attributesFromFlags(
  file: string | undefined,
  flags: LaunchFlags,
  directory: string,
): LaunchAttributes {
  const isDisk = file !== undefined && flags.disk === undefined && isDiskFile(resolvePath(directory, file));
  const {
    syntax,
    origin,
    linkerScript,
    layout,
    stage2,
    bios,
    cdrom,
    kernel,
    append,
    initrd,
    memory,
    symbols,
  } = flags;
  const raw = {
    ...{ syntax, origin, linkerScript, layout, stage2, bios, cdrom, kernel, append, initrd, memory, symbols },
    program: isDisk ? undefined : file,
    disk: isDisk ? file : flags.disk,
    defines: flags.define && Object.fromEntries(flags.define.map(parseDefine)),
    includePaths: flags.includePath,
    partitions: flags.partition,
    drives: flags.drive,
    sources: flags.source,
    sourceMap: flags.sourceMap && Object.fromEntries(flags.sourceMap),
    build: flags.build === '' || flags.build,
    keys: flags.keys,
    serial: flags.serial,
  };
  return readAttributes(raw, directory);
}

/** Prepares the launch, reports its notes and warnings, and closes the disk after `use`. */
export async function withLaunch<T>(
  file: string | undefined,
  flags: LaunchFlags,
  terminal: Terminal,
  use: (launch: Launch) => T | Promise<T>,
): Promise<T> {
  // With nothing named, what is built is the project in the working directory.
  const namesFile = [file, flags.disk, flags.kernel, flags.cdrom].some((each) => each !== undefined);
  const attributes = attributesFromFlags(
    !namesFile && flags.build !== undefined ? '.' : file,
    flags,
    terminal.directory,
  );
  if (attributes.build) await buildProject(attributes, terminal);
  const launch = prepareLaunch(attributes, terminal.host);
  try {
    printNotes(launch.notes, terminal);
    printDiagnostics(launch.diagnostics, terminal);
    return await use(launch);
  } finally {
    launch.disk.close();
  }
}

function parseDefine(text: string): [string, string] {
  const at = text.indexOf('=');
  return at < 0 ? [text, '1'] : [text.slice(0, at), text.slice(at + 1)];
}

function parseFolderPair(text: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 1)
    throw new InvalidArgumentError('It is two folders with = between them, such as /usr/src=freebsd.');
  return [text.slice(0, at), text.slice(at + 1)];
}

function parsePartition(text: string): Record<string, unknown> {
  const [type, ...fields] = text.split(',').map((field) => field.trim());
  const digits = /^(?:0x)?([\da-f]{1,2})$/i.exec(type)?.[1];
  if (!digits) throw new InvalidArgumentError('It starts with the type as two hex digits, such as a5.');
  const partition: Record<string, unknown> = { type: `0x${digits}` };
  for (const field of fields) {
    const [, name, value] = /^(start|sectors)=(.*)$/.exec(field) ?? [];
    if (name) partition[name] = value;
    else if (field === 'active') partition.active = true;
    else throw new InvalidArgumentError(`"${field}" is not one of active, start=LBA, sectors=N.`);
  }
  return partition;
}
