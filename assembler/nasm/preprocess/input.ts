import type { MacroCalls } from '../../source/mapped-text';
import type { Token } from '../tokens';
import type { LineReader, SourceLine } from './lines';
import type { Macro } from './macros';

/** One call of a multi-line macro. */
export interface Expansion {
  macro: Macro;
  /** The macro's name where it is called. */
  use: Token;
  label: readonly Token[];
  operands: readonly Token[][];
  /** How far `%rotate` has turned the operands. */
  rotation: number;
  /** Makes its `%%` names unique. */
  id: number;
}

/** Lines that are being read: of a file, of a macro or of a `%rep`. */
export interface Frame {
  kind: 'file' | 'macro' | 'repeat';
  lines: LineReader;
  /** The call whose parameters its lines see. */
  expansion: Expansion | undefined;
  calls: MacroCalls;
  /** How many conditionals were open at its start. */
  conditionalDepth: number;
  leftEarly: boolean;
}

export class Input {
  readonly frames: Frame[] = [];

  constructor(private readonly onEnd: (frame: Frame) => void) {}

  get top(): Frame {
    return this.frames[this.frames.length - 1];
  }

  /** The line's frame stays on top until the next one is asked for. */
  next(): SourceLine | undefined {
    while (this.frames.length > 0) {
      const frame = this.top;
      const line = frame.leftEarly ? undefined : frame.lines.next();
      if (line) return line;
      this.onEnd(this.frames.pop()!);
    }
    return undefined;
  }

  /** The innermost frame of a kind, within the current file. */
  innermost(kind: Frame['kind']): Frame | undefined {
    const frame = this.frames.findLast((candidate) => candidate.kind === kind || candidate.kind === 'file');
    return frame?.kind === kind ? frame : undefined;
  }

  /** Skips what is left of a frame. A macro that is being read inside it still runs to its end. */
  leave(frame: Frame): void {
    for (const inner of this.frames.slice(this.frames.lastIndexOf(frame))) {
      if (inner !== frame && inner.kind === 'macro') return;
      inner.leftEarly = true;
    }
  }

  /** Takes the lines up to the directive that closes a block; undefined if the frame ends before that. */
  takeBlock(opens: RegExp, closes: RegExp): SourceLine[] | undefined {
    const { lines } = this.top;
    const block: SourceLine[] = [];
    for (let [line, depth] = [lines.next(), 1]; line; line = lines.next()) {
      if (line.directive && opens.test(line.directive)) depth++;
      else if (line.directive && closes.test(line.directive) && --depth === 0) return block;
      block.push(line);
    }
    return undefined;
  }
}
