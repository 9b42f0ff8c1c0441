import type { AssembleOptions } from '../../assembler';
import type { Medium } from '../../emulator';
import { withoutExtension } from '../common/paths';
import { filePart, UNKNOWN } from './make/words';

export type Tool = 'cc' | 'cpp' | 'as' | 'ld' | 'objcopy' | 'nasm';

export interface Flag {
  name: string;
  value: string;
  /** Who gets it: `-Wa,` and `-Wl,` pass a flag through the compiler. */
  tool: Tool;
}

export interface ToolCommand {
  tool: Tool;
  flags: Flag[];
  inputs: string[];
  output: string;
  links: boolean;
}

export interface InferredMedium {
  medium: Medium;
  /** The name of the file that tells. */
  toldBy: string;
}

export interface BuildSettings {
  /** Set where the source is given to NASM. */
  nasm?: Pick<AssembleOptions, 'format' | 'optimization' | 'preIncludes' | 'workingDirectory'>;
  medium?: InferredMedium;
  /** For the C preprocessor, or NASM's. */
  defines: Map<string, string>;
  /** From `--defsym`. */
  symbols: Map<string, string>;
  includePaths: string[];
  origin?: number;
  linkerScript?: string;
  /** Set where the command that is used overrules the source's name. */
  preprocess?: boolean;
  /** Without -N or -n, ld starts the data on a new page. */
  pageAligned?: boolean;
  /** The link gives an ELF file, which objcopy flattens. */
  viaElf?: boolean;
  sectionStarts?: Record<string, number>;
  onlySections?: string[];
  /** Linker scripts that the Makefile uses for other programs. */
  foreignScripts: string[];
  /** The Makefile shows how the source is linked, so there is no need to guess. */
  linked: boolean;
  /** Why the result may differ from the Makefile's; each continues a sentence that starts with its name. */
  doubts: string[];
}

export function emptySettings(): BuildSettings {
  return {
    defines: new Map(),
    symbols: new Map(),
    includePaths: [],
    foreignScripts: [],
    linked: false,
    doubts: [],
  };
}

/** Longer names first, as each is matched by its start. */
const FLAGS_WITH_VALUE = [
  ...[
    '--section-start',
    '--only-section',
    '--oformat',
    '--defsym',
    '--script',
    '--output',
    '--entry',
    '--param',
  ],
  ...[
    '-Ttext-segment',
    '-Ttext',
    '-Tdata',
    '-Tbss',
    '-Xlinker',
    '-Xassembler',
    '-isystem',
    '-iquote',
    '-include',
  ],
  ...['-defsym', '-Map', '-MF', '-MT', '-D', '-U', '-I', '-T', '-o', '-x', '-L'],
];
const MORE_FLAGS_WITH_VALUE: Partial<Record<Tool, string[]>> = {
  cc: ['-e'],
  ld: ['-e', '-m', '-z', '-b'],
  objcopy: ['-O', '-j', '-R'],
  nasm: ['--include', '-d', '-u', '-i', '-P', '-p', '-f', '-F', '-l', '-Z'],
};

/** Without its folder, `.exe` and version. */
export function programName(word = ''): string {
  return filePart(word)
    .replace(/\.exe$/i, '')
    .replace(/-[\d.]+$/, '');
}

/** Undefined unless the command is one of the tool chain's, under any prefix or version. */
export function classifyCommand(words: string[]): ToolCommand | undefined {
  const [program, ...rest] = words[0] === 'ccache' ? words.slice(1) : words;
  const name = programName(program);
  const last = name.slice(Math.max(name.lastIndexOf('-'), name.lastIndexOf(UNKNOWN)) + 1);
  if (/^(?:g?cc|clang|g\+\+)$/.test(last)) return parseCommand('cc', rest);
  if (/^(?:nasmw?|yasm)$/.test(last)) return parseCommand('nasm', rest);
  if (/^g?as$/.test(last)) return parseCommand('as', rest);
  if (/^(?:g?ld|ld\.\w+)$/.test(last)) return parseCommand('ld', rest);
  return last === 'cpp' || last === 'objcopy' ? parseCommand(last, rest) : undefined;
}

export function parseCommand(tool: Tool, words: string[]): ToolCommand {
  const { flags, operands } = parseFlags(tool, words);
  const has = (name: string) => flags.some((flag) => flag.tool === tool && flag.name === name);
  const stopsEarly = ['-c', '-E', '-S', '-M', '-MM'].some(has);
  const links = (tool === 'ld' && !has('-r')) || (tool === 'cc' && !stopsEarly);
  const secondIsOutput = tool === 'cpp' || tool === 'objcopy';
  const output =
    flags.findLast(({ name }) => ['-o', '--output', '>'].includes(name))?.value ??
    (secondIsOutput ? operands[1] : undefined) ??
    defaultOutput(tool, has('-c'), operands[0]);
  return { tool, flags, inputs: secondIsOutput ? operands.slice(0, 1) : operands, output, links };
}

function defaultOutput(tool: Tool, compilesOnly: boolean, input = ''): string {
  if (tool === 'nasm') return `${withoutExtension(input)}.o`;
  return tool === 'cc' && compilesOnly ? `${withoutExtension(filePart(input))}.o` : 'a.out';
}

/** `-I$(DIR)` is a bare `-I` where DIR is set in a file that we cannot read. What follows is then not its value. */
function isValueOf(flag: string, word: string | undefined): word is string {
  if (word === undefined) return false;
  if (flag.startsWith('-X')) return true;
  const takesNoFile = /^-(?:[DUILdui]|isystem|iquote)$/.test(flag);
  return !word.startsWith('-') && !(takesNoFile && /^[^=]*\.(?:s|sx|asm|nasm?|c|o)$/i.test(word));
}

function parseFlags(tool: Tool, words: string[]): { flags: Flag[]; operands: string[] } {
  const flags: Flag[] = [];
  const operands: string[] = [];
  const passed: Record<'as' | 'ld', string[]> = { as: [], ld: [] };
  const valued = [...FLAGS_WITH_VALUE, ...(MORE_FLAGS_WITH_VALUE[tool] ?? []), '>'];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const name = valued.find((candidate) => word.startsWith(candidate));
    if (tool === 'cc' && /^-W[al],/.test(word)) {
      for (const part of word.split(',').slice(1)) passed[word[2] === 'a' ? 'as' : 'ld'].push(part);
    } else if (name) {
      if (word === name && !isValueOf(name, words[index + 1])) continue;
      const value = word === name ? words[++index] : word.slice(name.length).replace(/^=/, '');
      if (tool === 'cc' && name.startsWith('-X')) passed[name === '-Xlinker' ? 'ld' : 'as'].push(value);
      else flags.push({ name, value, tool });
    } else if (word.startsWith('-')) {
      flags.push({ name: word, value: '', tool });
    } else if (word !== UNKNOWN) {
      operands.push(word);
    }
  }
  if (tool !== 'cc') return { flags, operands };
  return {
    flags: [...flags, ...parseFlags('as', passed.as).flags, ...parseFlags('ld', passed.ld).flags],
    operands,
  };
}
