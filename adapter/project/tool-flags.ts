import { withoutExtension } from '../common/paths';
import { filePart } from './make/functions';
import { UNKNOWN } from './make/words';

export type Tool = 'cc' | 'cpp' | 'as' | 'ld' | 'objcopy';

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

export interface BuildSettings {
  /** For the C preprocessor. */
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
};

/** Undefined unless the command is one of the tool chain's, under any prefix or version. */
export function classifyCommand(words: string[]): ToolCommand | undefined {
  const [program, ...rest] = words[0] === 'ccache' ? words.slice(1) : words;
  const name = filePart(program ?? '')
    .replace(/\.exe$/, '')
    .replace(/-[\d.]+$/, '');
  const last = name.slice(Math.max(name.lastIndexOf('-'), name.lastIndexOf(UNKNOWN)) + 1);
  if (/^(?:g?cc|clang|g\+\+)$/.test(last)) return parseCommand('cc', rest);
  if (/^g?as$/.test(last)) return parseCommand('as', rest);
  if (/^(?:g?ld|ld\.\w+)$/.test(last)) return parseCommand('ld', rest);
  return last === 'cpp' || last === 'objcopy' ? parseCommand(last, rest) : undefined;
}

export function parseCommand(tool: Tool, words: string[]): ToolCommand {
  const { flags, operands } = parseFlags(tool, words);
  const has = (name: string) => flags.some((flag) => flag.tool === tool && flag.name === name);
  const links = tool === 'ld' ? !has('-r') : tool === 'cc' && !['-c', '-E', '-S', '-M', '-MM'].some(has);
  const secondIsOutput = tool === 'cpp' || tool === 'objcopy';
  const output =
    flags.findLast(({ name }) => ['-o', '--output', '>'].includes(name))?.value ??
    (secondIsOutput ? operands[1] : undefined) ??
    (tool === 'cc' && has('-c') ? `${withoutExtension(filePart(operands[0] ?? ''))}.o` : 'a.out');
  return { tool, flags, inputs: secondIsOutput ? operands.slice(0, 1) : operands, output, links };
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
      const value = word === name ? (words[++index] ?? '') : word.slice(name.length).replace(/^=/, '');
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
