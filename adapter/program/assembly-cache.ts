import { assemble, type AssembleOptions, type Assembly } from '../../assembler';
import { equalBytes } from '../common/bytes';

interface Entry {
  /** Every file that was asked for, those that were not there too. */
  reads: Map<string, Uint8Array | undefined>;
  assembly: Assembly;
}

const MOST_ENTRIES = 8;

/**
 * Assembling is half of a launch's work, and the editor has usually just done it for its diagnostics.
 * An answer is used again only while every file that it read has the same bytes.
 */
export class AssemblyCache {
  private readonly entries = new Map<string, Entry>();

  assemble(options: AssembleOptions): Assembly {
    const key = JSON.stringify(options);
    const known = this.entries.get(key);
    this.entries.delete(key);
    const entry = known && isCurrent(known, options) ? known : record(options);
    // A failure may come from a file that could not be read, which leaves nothing to compare.
    if (entry.assembly.ok) this.entries.set(key, entry);
    const [oldest] = this.entries.keys();
    if (this.entries.size > MOST_ENTRIES) this.entries.delete(oldest);
    return entry.assembly;
  }
}

function record(options: AssembleOptions): Entry {
  const reads: Entry['reads'] = new Map();
  const read = (path: string): Uint8Array | undefined => {
    const bytes = options.files.read(path);
    reads.set(path, bytes);
    return bytes;
  };
  return { reads, assembly: assemble({ ...options, files: { read } }) };
}

function isCurrent({ reads }: Entry, { files }: AssembleOptions): boolean {
  try {
    return [...reads].every(([path, before]) => {
      const now = files.read(path);
      return now && before ? equalBytes(now, before) : now === before;
    });
  } catch {
    // Assembling again will say why the file cannot be read.
    return false;
  }
}
