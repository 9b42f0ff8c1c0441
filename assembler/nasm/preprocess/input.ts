import type { MacroCalls } from '../../source/mapped-text';
import type { Token } from '../tokens';
import type { SourceLine } from './lines';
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
  lines: readonly SourceLine[];
  next: number;
  /** Rounds still to come after this one. */
  rounds: number;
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
      if (frame.next < frame.lines.length) return frame.lines[frame.next++];
      if (frame.rounds-- > 0 && frame.lines.length > 0) frame.next = 0;
      else this.onEnd(this.frames.pop()!);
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
      inner.next = inner.lines.length;
      inner.rounds = 0;
      inner.leftEarly = true;
    }
  }

  /** Takes the lines up to the directive that closes a block; undefined if the frame ends before that. */
  takeBlock(opens: RegExp, closes: RegExp): SourceLine[] | undefined {
    const frame = this.top;
    const start = frame.next;
    for (let depth = 1; frame.next < frame.lines.length;) {
      const { directive } = frame.lines[frame.next++];
      if (!directive) continue;
      if (opens.test(directive)) depth++;
      else if (closes.test(directive) && --depth === 0) return frame.lines.slice(start, frame.next - 1);
    }
    return undefined;
  }
}
