import { LIMITS, mebibytes } from '../limits';
import type { SourceFiles, SourceLocation } from '../types';
import { decode } from './decode';
import { type MappedText, type Position, verbatim } from './mapped-text';
import { joinPath } from './paths';
import { lastNotAbove } from './search';

export interface SourceFile {
  path: string;
  /** With every line ending in `\n`. */
  text: string;
  singleByte: boolean;
  /** The position of the first character. */
  base: Position;
  lineStarts: number[];
  /** Where it was first included. */
  includedAt?: Position;
}

/** A file that exists and cannot be used. */
export class UnreadableFile extends Error {}

export function* linesOf({ text, base, lineStarts }: SourceFile): Generator<MappedText> {
  for (let line = 0; line < lineStarts.length; line++) {
    const end = line + 1 < lineStarts.length ? lineStarts[line + 1] - 1 : text.length;
    yield verbatim(text.slice(lineStarts[line], end), base + lineStarts[line]);
  }
}

/** The files of one assembly, each read once, and the positions in them. */
export class SourceSet {
  private readonly contents = new Map<string, Uint8Array>();
  private readonly byPath = new Map<string, SourceFile>();
  private readonly inOrder: SourceFile[] = [];
  private readonly bases: Position[] = [];
  private lastLine = 0;

  constructor(private readonly files: SourceFiles) {}

  get paths(): string[] {
    return [...this.contents.keys()];
  }

  readBytes(path: string): Uint8Array | undefined {
    let bytes = this.contents.get(path);
    try {
      bytes ??= this.files.read(path);
    } catch (error) {
      throw new UnreadableFile(
        `cannot read ${path}: ${error instanceof Error ? error.message : String(error)}`,
      );
    }
    if (!bytes) return undefined;
    if (bytes.length > LIMITS.sourceSize) {
      throw new UnreadableFile(`${path} is larger than the limit of ${mebibytes(LIMITS.sourceSize)}`);
    }
    this.contents.set(path, bytes);
    return bytes;
  }

  /** The path of `name` in the first of the directories that has it. */
  find(name: string, directories: readonly string[]): string | undefined {
    return directories.map((directory) => joinPath(directory, name)).find((path) => this.readBytes(path));
  }

  load(path: string, includedAt?: Position): SourceFile {
    const known = this.byPath.get(path);
    if (known) return known;
    const bytes = this.readBytes(path);
    if (!bytes) throw new UnreadableFile(`cannot read ${path}: no such file`);
    const { text, singleByte } = decode(bytes);
    if (text.includes('\0')) throw new UnreadableFile(`${path} is a binary file, not source text`);
    // DOS editors end a file with Ctrl-Z.
    const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
    const file = this.add(path, body.replace(/\r\n?/g, '\n'), singleByte, includedAt);
    this.byPath.set(path, file);
    return file;
  }

  /** Text that is in no file, such as a define from the command line. Errors in it go to the main source. */
  addUnwritten(text: string): SourceFile {
    return this.add('', text);
  }

  private add(path: string, text: string, singleByte = false, includedAt?: Position): SourceFile {
    const lineStarts = [0];
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) lineStarts.push(end + 1);
    const last = this.inOrder.at(-1);
    const base = last ? last.base + last.text.length + 1 : 0;
    const file = { path, text, singleByte, base, lineStarts, includedAt };
    this.inOrder.push(file);
    this.bases.push(base);
    return file;
  }

  fileAt(position: Position): SourceFile {
    return this.inOrder[lastNotAbove(this.bases, position)];
  }

  /** Most positions are asked for in order, so the line that was found last is tried first, and the next. */
  private lineAt(lineStarts: number[], index: number): number {
    for (let line = this.lastLine; line < this.lastLine + 2 && line + 1 < lineStarts.length; line++)
      if (lineStarts[line] <= index && index < lineStarts[line + 1]) return (this.lastLine = line);
    return (this.lastLine = lastNotAbove(lineStarts, index));
  }

  locate(position: Position): SourceLocation {
    const { path, base, lineStarts } = this.fileAt(position);
    if (path === '') return { file: this.inOrder[0].path, line: 1, column: 1 };
    const line = this.lineAt(lineStarts, position - base);
    return { file: path, line: line + 1, column: position - base - lineStarts[line] + 1 };
  }

  /** Whether a file has exactly this text at this position. */
  spells(position: Position, text: string): boolean {
    const file = this.fileAt(position);
    return file.path !== '' && file.text.startsWith(text, position - file.base);
  }

  /** The characters from `position` to the end of its line. */
  restOfLine(position: Position): string {
    const { text, base, lineStarts } = this.fileAt(position);
    const line = this.lineAt(lineStarts, position - base);
    return text.slice(position - base, (lineStarts.at(line + 1) ?? text.length + 1) - 1);
  }
}
