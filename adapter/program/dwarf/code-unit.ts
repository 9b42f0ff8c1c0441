import { countWhile } from '../../common/search';
import type { CompiledVariable, FunctionScope, Span } from '../compiled';
import { lazy, remember } from '../lazy';
import type { CodeUnit, Names } from '../linked/debug-format';
import { byOffset, endOf } from '../linked/layout';
import {
  assemblyEntries,
  compiledEntries,
  type PlacedRow,
  type PlacedSequence,
} from '../linked/line-entries';
import { isCalled } from '../linked/symbol-index';
import { AT, TAG } from './constants';
import type { DwarfFormat } from './dwarf-format';
import { DwarfFunction } from './function';
import { readLineProgram, type Sequence } from './line-program';
import { rangesOf } from './lists';
import { isOutsideFunctions, NameIndex } from './name-index';
import { callsWithin, isCall, type Scope, ScopeTree } from './scope-tree';
import type { Unit } from './unit';
import { variableEntries, variableOf } from './variables';

/** A unit as the debugger asks about it. Each part is read at the first question that needs it. */
export class DwarfCodeUnit implements CodeUnit {
  readonly names: Names;
  readonly addressSize: number;
  private readonly resolved = new Map<number, string | undefined>();
  private readonly functions = new Map<Scope, DwarfFunction>();
  private readonly declared = new Map<Scope, CompiledVariable[]>();

  constructor(
    private readonly unit: Unit,
    private readonly format: DwarfFormat,
  ) {
    this.names = format.namesIn(new NameIndex(() => [unit]));
    this.addressSize = unit.addressSize;
  }

  private readonly lineProgram = lazy(() => readLineProgram(this.unit));
  private readonly buildFolder = lazy(() => this.unit.root.string(AT.compDir) ?? '');
  private readonly tree = lazy(() => new ScopeTree(this.unit, this.format));
  private readonly sequences = lazy(() =>
    this.withoutLeftOut(this.lineProgram().run())
      .flatMap((each) => this.place(each) ?? [])
      .sort(byOffset),
  );
  private readonly rows = lazy(() =>
    this.sequences().flatMap((sequence) => sequence.rows.filter(({ offset }) => offset < endOf(sequence))),
  );

  /** The ranges that assemblers give may cover one section only, so theirs are taken from the line table. */
  readonly spans = lazy((): readonly Span[] => {
    const { layout } = this.format;
    const ranges = this.unit.isAssembly
      ? []
      : rangesOf(this.unit.root).filter(({ start, end }) => end > start);
    const isDoubtful = ranges.length === 0 || (layout.isCodeAt(0) && ranges.some(({ start }) => start === 0));
    return isDoubtful ? this.sequences() : ranges.flatMap((range) => layout.spanOf(range) ?? []);
  });

  readonly files = lazy(() => {
    const all = this.lineProgram().files.flatMap((_, index) => this.fileNumbered(index) ?? []);
    const name = this.unit.root.string(AT.name);
    const main = name && this.format.program.paths.resolve(this.buildFolder(), '', name);
    return [...new Set(main && all.includes(main) ? [main, ...all] : all)];
  });

  readonly lines = lazy(() => {
    const { program } = this.format;
    if (!this.unit.isAssembly) return compiledEntries(this.sequences(), program, this.tree());
    return assemblyEntries(
      this.sequences(),
      program,
      /^(?:NASM|yasm)/.test(this.unit.producer()) ? 'nasm' : 'att',
    );
  });

  readonly variables = lazy(() => {
    const variables: CompiledVariable[] = [];
    this.unit.walk((entry, parents) => {
      if (
        entry.tag === TAG.variable &&
        isOutsideFunctions(parents) &&
        !entry.flag(AT.declaration) &&
        entry.name
      )
        variables.push(variableOf(entry, this.format));
    });
    return variables;
  });

  fileNumbered(index: number): string | undefined {
    return remember(this.resolved, index, () => {
      const file = this.lineProgram().files[index];
      return file?.name
        ? this.format.program.paths.resolve(this.buildFolder(), file.folder, file.name)
        : undefined;
    });
  }

  functionAt(offset: number): DwarfFunction | undefined {
    const scope = this.unit.isAssembly ? undefined : this.tree().pathTo(offset).at(0);
    return scope && this.functionOf(scope);
  }

  scopesAt(offset: number): FunctionScope[] {
    const path = this.unit.isAssembly ? [] : this.tree().pathTo(offset);
    const calls: Scope[][] = [];
    for (const scope of path) {
      if (isCall(scope)) calls.push([]);
      calls[calls.length - 1].push(scope);
    }
    return calls.map((scopes) => {
      const variables = lazy(() => {
        const all = scopes.flatMap((scope) => this.variablesOf(scope, path[0]));
        return [
          ...all.filter(({ isArgument }) => isArgument),
          ...all.filter(({ isArgument }) => !isArgument),
        ];
      });
      return {
        name: this.format.nameOf(scopes[0].entry),
        entry: scopes[0].start,
        get variables() {
          return variables();
        },
      };
    });
  }

  bodiesNamed(name: string): { offset: number; inlineLevel: number }[] {
    const tree = this.tree();
    return tree.functions
      .flatMap(callsWithin)
      .filter(({ entry }) => isCalled(this.format.nameOf(entry), name))
      .flatMap((scope) => {
        if (scope.entry.tag === TAG.subprogram)
          return { offset: this.functionOf(scope).bodyStart, inlineLevel: 0 };
        const inlineLevel = tree.pathTo(scope.start).filter(isCall).indexOf(scope);
        return inlineLevel > 0 ? { offset: scope.start, inlineLevel } : [];
      });
  }

  private functionOf(scope: Scope): DwarfFunction {
    const { format } = this;
    return remember(
      this.functions,
      scope,
      () =>
        new DwarfFunction(format.nameOf(scope.entry), scope, {
          layout: format.layout,
          rowsIn: (span) => this.rowsIn(span),
          unwoundFrameAddress: (offset, frame) => format.unwoundFrameAddress(offset, frame),
        }),
    );
  }

  private variablesOf(scope: Scope, owner: Scope): CompiledVariable[] {
    return remember(this.declared, scope, () =>
      variableEntries(scope).map((entry) => variableOf(entry, this.format, this.functionOf(owner))),
    );
  }

  private rowsIn(span: Span): PlacedRow[] {
    const rows = this.rows();
    const countBefore = (limit: number) => countWhile(rows, ({ offset }) => offset < limit);
    return rows.slice(countBefore(span.offset), countBefore(endOf(span)));
  }

  /** A linker leaves the lines of the functions that it has dropped at address 0, where a program may have code. */
  private withoutLeftOut(sequences: Sequence[]): Sequence[] {
    const { layout } = this.format;
    const atZero = sequences.filter(({ rows }) => rows[0].address === 0);
    if (atZero.length === 0 || this.unit.isAssembly || !layout.isCodeAt(0)) return sequences;
    const size =
      this.tree()
        .pathTo(layout.offsetOf(0) ?? -1)
        .at(0)?.spans[0].size ?? Infinity;
    const kept = atZero.find(({ end }) => end === size) ?? atZero.find(({ end }) => end > size);
    return sequences.filter((sequence) => sequence.rows[0].address !== 0 || sequence === kept);
  }

  private place({ rows, end }: Sequence): PlacedSequence | undefined {
    const start = rows[0].address;
    const span = this.format.layout.spanOf({ start, end });
    return (
      span && {
        ...span,
        rows: rows.map(({ address, file: number, line, column, isStatement, endsPrologue }) => {
          const file = line > 0 ? this.fileNumbered(number) : undefined;
          const location = file === undefined ? undefined : { file, line, column: Math.max(1, column) };
          return { offset: span.offset + address - start, location, isStatement, endsPrologue };
        }),
      }
    );
  }
}
