import { decodeSource } from '../../assembler';
import type { Files } from '../common/files';
import { directoryOf, resolvePath } from '../common/paths';
import { emptyMakefile, type Makefile } from './make/read-makefile';
import { UNKNOWN } from './make/words';

export const isScriptName = (name: string): boolean => /\.(?:sh|bash|bat|cmd)$/i.test(name);

const ASSIGNMENT = /^(?:export\s+|set\s+"?)?([a-z_]\w*)=("[^"]*"|'[^']*'|\S*)$/i;
const CHANGE_OF_FOLDER = /^cd\s+"?([^\s"&;|]+)"?\s*(?:\|\|.*)?$/i;
const BATCH_ASSIGNMENT = /^set\s+"?([a-z_]\w*)=([^"]*)"?$/i;

interface ScriptCall {
  /** Where it starts; by default in its own folder. */
  directory?: string;
  /** Unknown by default. */
  args?: string[];
}

/** A shell script or batch file, as a Makefile for each folder that it works in. Branches are not followed. */
export function readScript(path: string, files: Files, call: ScriptCall = {}): Makefile[] {
  const isBatch = /\.(?:bat|cmd)$/i.test(path);
  const script = emptyMakefile(directoryOf(path), files);
  const bytes = files.readFile(path) ?? new Uint8Array();
  script.variables.spend(bytes.length);
  const continued = isBatch ? /\^\r?\n/g : /\\\r?\n/g;
  let directory = call.directory ?? directoryOf(path);
  const recipes = new Map<string, string[]>([[directory, []]]);
  for (const written of decodeSource(bytes)
    .replace(continued, ' ')
    .split(/\r\n?|\n/)) {
    const line = isBatch ? fromBatch(written.trim()) : fromShell(written.trim(), call.args);
    const [, name, value] = (isBatch ? BATCH_ASSIGNMENT : ASSIGNMENT).exec(line) ?? [];
    // A variable may be set again further down, so each line is expanded where it stands.
    if (name) {
      script.variables.setLiteral(name, script.variables.expand(value.replace(/^["']|["']$/g, '')));
      continue;
    }
    const command = script.variables.expand(line);
    const folder = CHANGE_OF_FOLDER.exec(command)?.[1];
    if (folder === undefined) recipes.get(directory)?.push(command.replaceAll('$', '$$$$'));
    // A folder that a command gives is nearly always the script's own, as in `cd "$(dirname "$0")"`.
    else if (folder.includes(UNKNOWN))
      directory = resolvePath(directoryOf(path), folder.startsWith(`${UNKNOWN}/..`) ? '..' : '.');
    else directory = resolvePath(directory, folder);
    if (!recipes.has(directory)) recipes.set(directory, []);
  }
  return [...recipes].map(([folder, recipe]) => {
    const makefile = emptyMakefile(folder, files);
    makefile.rules.push({ target: 'all', prerequisites: [], recipe });
    return makefile;
  });
}

/** Writes variables as make does. A command's output is unknown. */
function fromShell(line: string, args: string[] = []): string {
  return line
    .replace(
      /\$([1-9])|\$\{([1-9])\}/g,
      (_, bare?: string, braced?: string) => args[Number(bare ?? braced) - 1] ?? UNKNOWN,
    )
    .replace(/\$\([^()]*\)|\$[\d@*?]/g, UNKNOWN)
    .replace(/\$([a-z_]\w*)/gi, '$${$1}')
    .replace(/^(?:if|then|else|do)\s+/, '');
}

function fromBatch(line: string): string {
  if (/^(?:@?rem\b|::)/i.test(line)) return '';
  return line
    .replace(/^@/, '')
    .replaceAll('$', '')
    .replace(/%(\w+)%/g, '$${$1}')
    .replaceAll('\\', '/');
}
