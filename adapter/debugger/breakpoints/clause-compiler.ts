// The expressions in a breakpoint's condition and log message, compiled once for its place.
import { hex } from '../../common/format';
import { UserError } from '../../common/user-error';
import { operandOf, valueOf } from '../c/evaluation/term';
import type { Viewpoint } from '../c/evaluation/names';
import { type CExpression, compileEither, NO_ASSIGNMENT } from '../c/expression';
import type { CompiledFrames } from '../c/frames/compiled-frames';
import type { FrameState } from '../c/frames/frame-state';
import { hasCompiledSource, programOf } from '../c/frames/program';
import { formatResult } from '../c/rows';
import { isTrue } from '../c/values/scalars';
import type { Scope } from '../expressions/compiler';
import { callFrames } from '../inspect/frames';
import type { Inspected } from '../inspect/values';
import type { CodePlace } from './code-breakpoints';

export type Radix = 'd' | 'x';

export interface ClauseCompiler {
  condition(text: string): () => boolean;
  shown(text: string, radix?: Radix): () => string;
}

/** A frame of C, and how to find it again when the breakpoint is hit. */
interface Home {
  viewpoint: Viewpoint;
  state(): FrameState;
}

export class ClauseCompilers {
  constructor(
    private readonly inspected: Inspected,
    private readonly compiled: CompiledFrames,
  ) {}

  atPlace(scope: Scope, place: CodePlace & { level?: number }): ClauseCompiler {
    const { listing, offset = 0 } =
      ('address' in place ? this.inspected.sourceMap.place(place.address) : place) ?? {};
    const program = listing && hasCompiledSource({ listing, offset }) ? programOf(listing) : undefined;
    if (!program) return this.anywhere(scope);
    const inlineLevel = place.level ?? Math.max(0, program.info.scopesAt(offset).length - 1);
    return this.make(scope, {
      viewpoint: { program, offset, inlineLevel },
      state: () => this.compiled.ofNextInstruction(program, offset, inlineLevel),
    });
  }

  /** For a data breakpoint on a local variable: in the frame that was entered at that moment. */
  inCall(scope: Scope, call: number): ClauseCompiler {
    const find = () =>
      callFrames(this.inspected, Infinity).find((frame) => frame.activation?.enteredBy?.entered === call)
        ?.activation;
    const activation = find();
    const program = activation && programOf(activation.listing);
    if (!program) return this.anywhere(scope);
    const { offset, inlineLevel } = activation;
    return this.make(scope, {
      viewpoint: { program, offset, inlineLevel },
      state: () => this.compiled.ofCall(program, find() ?? activation),
    });
  }

  /** It sees globals, and no locals. */
  anywhere(scope: Scope): ClauseCompiler {
    return this.make(scope);
  }

  private make(scope: Scope, home?: Home): ClauseCompiler {
    const others = this.compiled.programs.filter((program) => program !== home?.viewpoint.program);
    const viewpoints = [...(home ? [home.viewpoint] : []), ...others.map((program) => ({ program }))];
    const compile = (text: string) => {
      const expression = compileEither(text, { viewpoints, isC: home !== undefined, scope });
      if (expression.c?.statement.assigned) throw new UserError(NO_ASSIGNMENT);
      return expression;
    };
    const stateOf = ({ viewpoint }: CExpression): FrameState =>
      viewpoint === home?.viewpoint ? home.state() : this.compiled.ofProgram(viewpoint.program);
    return {
      condition(text) {
        const { c, assembly } = compile(text);
        if (assembly) return () => assembly.read() !== 0;
        const { read } = operandOf(c.term, c.names.addressSize);
        return () => isTrue(read(stateOf(c)));
      },
      shown(text, radix) {
        const { c, assembly } = compile(text);
        if (assembly) return radix === 'd' ? () => String(assembly.read()) : () => hex(assembly.read());
        if (!radix) {
          return () => {
            const frame = stateOf(c);
            return formatResult(valueOf(c.term, frame), frame);
          };
        }
        const { read, type } = operandOf(c.term, c.names.addressSize);
        return () => {
          const value = read(stateOf(c));
          const isHex = radix === 'x' && typeof value === 'bigint';
          return isHex ? `0x${BigInt.asUintN(type.size * 8, value).toString(16)}` : String(value);
        };
      },
    };
  }
}
