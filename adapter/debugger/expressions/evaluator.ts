import { UserError } from '../../common/user-error';
import { isCompiledPath } from '../../project/file-kinds';
import { assign, type Data } from '../c/assignment';
import { compileTerm } from '../c/evaluation/compiler';
import type { Viewpoint } from '../c/evaluation/names';
import { operandOf, targetOf, valueOf } from '../c/evaluation/term';
import { type CExpression, compileEither, type Expression, NO_ASSIGNMENT } from '../c/expression';
import type { CompiledFrames } from '../c/frames/compiled-frames';
import type { FrameState } from '../c/frames/frame-state';
import { hasCompiledSource, programOf } from '../c/frames/program';
import { codeAround, isSameFunction } from '../c/hovered-code';
import { declaredValues, formatResult, valueRow } from '../c/rows';
import { integerType, isScalar, plain } from '../c/values/types';
import type { Activation, Frame } from '../inspect/frames';
import { describeExpression, type Evaluation, type Inspected } from '../inspect/values';
import type { Variable } from '../inspect/variable';
import type { StateEdits } from '../state-edits';
import { type Compiled, compileExpression } from './compiler';
import { type FileLine, scopeAt } from './scope';

/** What a text names, as a data breakpoint or Who Wrote This? takes it. */
export type Subject = { data: Data; assembly?: never } | { assembly: Compiled; data?: never };

/** The editor offers the shown text for editing, so what follows the value may still be there. */
const SHOWN_IN_ASSEMBLY = /^\s*(0x[\da-f]+|\d+)\s+(?:[a-z[\xb7]|\(\d|<[\w.])/i;
const SHOWN_IN_C = /^\s*(?!sizeof\b)(-?\w+(?: \| \w+)*)\s+(?:\(-?\d\w*\)|'.+'|<[\w.$:+]+>.*|".*)\s*$/s;
const ASSIGNMENT = /^([^=]*[^=!<>'])=([^=].*)$/s;

/** Expressions as one frame of the call stack sees them: in C if it has C source, and otherwise in assembly. */
export class Evaluator {
  /** Present in a frame with C source. */
  readonly viewpoint?: Viewpoint;
  private readonly activation?: Activation;
  private readonly isC: boolean;

  /** `place` is the line that the expression was taken from, as for a hover. */
  constructor(
    private readonly inspected: Inspected,
    private readonly compiled: CompiledFrames,
    private readonly edits: StateEdits,
    private readonly frames: readonly Frame[],
    private readonly index: number,
    private readonly place?: FileLine,
  ) {
    const around = place ? codeAround(compiled.programs, place) : [];
    const chosen = frames.at(index)?.activation;
    const isInC = chosen !== undefined && hasCompiledSource(chosen);
    this.isC = place
      ? around.length > 0 || isCompiledPath(place.file) || (isInC && /\.h(?:pp)?$/i.test(place.file))
      : isInC;
    // A name under the pointer means what it does in its own function, whichever frame is selected.
    const isAround = (each?: Activation): boolean => around.some((near) => isSameFunction(near, each));
    this.activation = !this.isC
      ? undefined
      : place
        ? [chosen, ...frames.map((frame) => frame.activation)].find(isAround)
        : chosen;
    const { listing, offset, inlineLevel } = this.activation ?? around.at(-1) ?? {};
    const program = listing && programOf(listing);
    this.viewpoint = program && { program, offset, inlineLevel };
  }

  stateOf(viewpoint: Viewpoint): FrameState {
    const { activation, compiled } = this;
    return activation && viewpoint === this.viewpoint
      ? compiled.ofCall(viewpoint.program, activation)
      : compiled.ofProgram(viewpoint.program);
  }

  /** The values of the frame's variables, each for the line that declares it. */
  declaredValues(): (FileLine & { text: string })[] {
    const { viewpoint } = this;
    const location = this.frames.at(this.index)?.location;
    return viewpoint && location ? declaredValues(viewpoint, this.stateOf(viewpoint), location) : [];
  }

  /** Changes nothing. */
  evaluate(text: string): Evaluation & { row?: Variable } {
    const { c, assembly } = this.compileValue(text);
    if (assembly) return describeExpression(assembly, this.inspected);
    const frame = this.stateOf(c.viewpoint);
    const value = valueOf(c.term, frame);
    const row = valueRow(text.trim(), value, frame, text.trim());
    const type = plain(value.type);
    return {
      row,
      text: formatResult(value, frame),
      address: isScalar(type) && type.kind !== 'pointer' ? undefined : row.address,
      get value() {
        return isScalar(type) || row.address === undefined
          ? Number(operandOf(c.term, c.names.addressSize).read(frame))
          : row.address;
      },
    };
  }

  isExpression(text: string): boolean {
    try {
      this.compile(text);
      return true;
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }

  /** A variable stands for itself. A number or a pointer that was worked out stands for what it points at. */
  subject(text: string): Subject {
    const { c, assembly } = this.compileValue(text);
    if (assembly) return { assembly };
    const { node } = c.statement;
    if (node.kind === 'register') return { assembly: this.inAssembly(`%${node.register.name}`) };
    const frame = this.stateOf(c.viewpoint);
    if ('place' in c.term) return { data: { ...valueOf(c.term, frame), frame } };
    const { type, read } = operandOf(c.term, c.names.addressSize);
    if (type.kind !== 'pointer') return { assembly: { read: () => Number(read(frame)) } };
    const target = valueOf(targetOf(type.target, read), frame);
    return { data: { ...target, frame } };
  }

  /** The same, but a variable that holds a pointer stands for what it points at. */
  addressed(text: string): Subject {
    const { c } = this.compileValue(text);
    return this.subject(c && plain(c.term.type).kind === 'pointer' ? `(${text}) + 0` : text);
  }

  /** Carries out a line such as `p->count += 2` or `%ax = 5`, and shows its target. Undefined for any other line. */
  assignLine(line: string): string | undefined {
    const [, target, value] = ASSIGNMENT.exec(line) ?? [];
    let c: CExpression | undefined;
    try {
      ({ c } = this.compile(line));
    } catch (error) {
      if (!target && error instanceof UserError) return undefined;
      if (!target || !this.isExpression(target)) throw error;
    }
    const { node, assigned } = c?.statement ?? {};
    if (c && assigned && node?.kind !== 'register') {
      const frame = this.stateOf(c.viewpoint);
      const data = { ...valueOf(c.term, frame), frame };
      const mayWrap = assigned.kind === 'binary' && assigned.left === node;
      assign(data, { term: compileTerm(assigned, c.names), frame, mayWrap }, this.edits);
      const after = this.stateOf(c.viewpoint);
      return formatResult(valueOf(c.term, after), after);
    }
    if (!target || (c && !assigned)) return undefined;
    this.assign(this.assignable(target), value);
    return this.evaluate(target).text;
  }

  assign({ data, assembly }: Subject, text: string): void {
    if (assembly)
      return this.edits.assign(assembly, this.evaluate(SHOWN_IN_ASSEMBLY.exec(text)?.[1] ?? text).value);
    const { c, assembly: number } = this.compileValue(SHOWN_IN_C.exec(text)?.[1] ?? text, true);
    const source = c
      ? { term: c.term, frame: this.stateOf(c.viewpoint) }
      : { term: { type: integerType(8, true), compute: () => BigInt(number.read()) }, frame: data.frame };
    assign(data, source, this.edits);
  }

  assignable(text: string): Subject {
    const { c } = this.compileValue(text);
    if (!c || 'place' in c.term || c.statement.node.kind === 'register') return this.subject(text);
    throw new UserError('Only a variable, a register or memory can be set.');
  }

  private compileValue(text: string, isC = this.isC): Expression {
    const expression = this.compile(text, isC);
    if (expression.c?.statement.assigned) throw new UserError(NO_ASSIGNMENT);
    return expression;
  }

  private compile(text: string, isC = this.isC): Expression {
    const { viewpoint } = this;
    const running = this.frames.flatMap(({ activation }) => activation?.listing ?? []);
    const others = this.compiled.programs
      .filter((program) => program !== viewpoint?.program && !(viewpoint && this.place))
      .sort((a, b) => Number(running.includes(b.listing)) - Number(running.includes(a.listing)))
      .map((program) => ({ program }));
    return compileEither(text, {
      viewpoints: viewpoint ? [viewpoint, ...others] : others,
      isC,
      scope: this.scope,
    });
  }

  private inAssembly(text: string) {
    return compileExpression(text, this.scope);
  }

  private get scope() {
    const { machine, sourceMap } = this.inspected;
    return { ...scopeAt(machine, sourceMap, this.place), isFromSource: this.place !== undefined };
  }
}
