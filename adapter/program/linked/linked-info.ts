import { pathKey } from '../../common/paths';
import type { CompiledFunction, CompiledInfo, CompiledVariable, FunctionScope, Span } from '../compiled';
import type { DataType, TypeTag } from '../data-types';
import { chainOf, type DebugInfo, type LineEntry } from '../debug-info';
import { lazy, remember } from '../lazy';
import type { CodeUnit, DebugFormat, LinkedProgram, Names } from './debug-format';
import { byOffset, spanAt } from './layout';

const NO_LINES: readonly LineEntry[] = [];

/** The debug information of a linked program, from its symbol table and any number of files' DWARF and stabs. */
export function linkedDebugInfo(
  program: Omit<LinkedProgram, 'paths'>,
  formats: readonly DebugFormat[],
): DebugInfo {
  const compiled = new LinkedInfo(program, formats);
  const lines = lazy(() =>
    compiled
      .unitsWithCode()
      .flatMap((unit) => unit.lines())
      .sort(byOffset),
  );
  return {
    segments: program.layout.segments,
    openPlaces: [],
    inactive: [],
    compiled,
    get lines() {
      return lines();
    },
    get symbols() {
      return program.symbols.all();
    },
    get files() {
      return compiled.files();
    },
  };
}

class LinkedInfo implements CompiledInfo {
  readonly codeSpans: readonly Span[];
  private readonly linesByFile = new Map<string, (readonly LineEntry[])[]>();

  constructor(
    private readonly program: Omit<LinkedProgram, 'paths'>,
    private readonly formats: readonly DebugFormat[],
  ) {
    this.codeSpans = program.layout.codeSpans;
  }

  readonly unitsWithCode = lazy(() =>
    this.formats.flatMap((format) => format.units()).filter((unit) => unit.spans().length > 0),
  );

  private readonly placedUnits = lazy(() =>
    this.unitsWithCode()
      .flatMap((unit) => unit.spans().map(({ offset, size }) => ({ offset, size, unit })))
      .sort(byOffset),
  );

  readonly files = lazy(() => [...new Set(this.unitsWithCode().flatMap((unit) => unit.files()))]);

  get addressSize(): 4 | 8 {
    return this.unitsWithCode().at(0)?.addressSize === 8 ? 8 : this.program.layout.addressSize;
  }

  linesNear(offset: number): readonly LineEntry[] {
    return this.unitAt(offset)?.lines() ?? NO_LINES;
  }

  linesWith(file: string): readonly (readonly LineEntry[])[] {
    const key = pathKey(file);
    return remember(this.linesByFile, key, () => {
      const spellings = new Set(this.files().filter((each) => pathKey(each) === key));
      const isFromFile = (entry: LineEntry) =>
        [...chainOf(entry), ...(entry.compiled?.alsoStarts ?? [])].some((place) => spellings.has(place.file));
      return this.unitsWithCode()
        .filter((unit) => unit.files().some((each) => spellings.has(each)))
        .map((unit) => unit.lines())
        .filter((lines) => lines.some(isFromFile));
    });
  }

  functionAt(offset: number): CompiledFunction | undefined {
    return this.unitAt(offset)?.functionAt(offset) ?? this.program.symbols.functionAt(offset);
  }

  bodiesNamed(name: string): readonly { offset: number; inlineLevel: number }[] {
    const described = this.formats.flatMap((format) => format.bodiesNamed(name));
    const others = this.program.symbols.functionsNamed(name).map(({ entry }) => {
      const found = this.functionAt(entry);
      return { offset: found?.entry === entry ? found.bodyStart : entry, inlineLevel: 0 };
    });
    const all = new Map(
      [...described, ...others].map((body) => [`${body.offset} ${body.inlineLevel}`, body]),
    );
    return [...all.values()].sort(byOffset);
  }

  scopesAt(offset: number): readonly FunctionScope[] {
    const scopes = this.unitAt(offset)?.scopesAt(offset) ?? [];
    const plain = scopes.length > 0 ? undefined : this.functionAt(offset);
    return plain ? [{ name: plain.name, entry: plain.entry, variables: [] }] : scopes;
  }

  unitVariables(offset: number): readonly CompiledVariable[] {
    return this.unitAt(offset)?.variables() ?? [];
  }

  findVariable(name: string, near?: number): CompiledVariable | undefined {
    return this.find(near, (names) => names.variable(name)) ?? this.declaredVariable(name, near);
  }

  findType(name: string, tag?: TypeTag, near?: number): DataType | undefined {
    return this.find(near, (names) => names.type(name, tag));
  }

  findEnumerator(name: string, near?: number): { value: bigint; type: DataType } | undefined {
    return this.find(near, (names) => names.enumerator(name));
  }

  /** One that an assembly source or the linker script defines. */
  private declaredVariable(name: string, near?: number): CompiledVariable | undefined {
    const address = this.program.symbols.addressOf(name);
    const type = address === undefined ? undefined : this.find(near, (names) => names.declaredType?.(name));
    if (address === undefined || !type) return undefined;
    return { name, type, isArgument: false, isStatic: true, locate: () => [{ kind: 'memory', address }] };
  }

  private find<T>(near: number | undefined, lookUp: (names: Names) => T | undefined): T | undefined {
    for (const place of [near === undefined ? undefined : this.unitAt(near), ...this.formats]) {
      const found = place && lookUp(place.names);
      if (found) return found;
    }
    return undefined;
  }

  private unitAt(offset: number): CodeUnit | undefined {
    return spanAt(this.placedUnits(), offset)?.unit;
  }
}
