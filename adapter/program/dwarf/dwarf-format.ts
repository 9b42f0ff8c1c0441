import type { FrameReader } from '../compiled';
import type { DataType } from '../data-types';
import { linkAddress, type SourceLocation } from '../debug-info';
import { lazy, remember } from '../lazy';
import type { DebugFormat, LinkedProgram, Names } from '../linked/debug-format';
import type { Layout } from '../linked/layout';
import { withoutArguments } from '../linked/symbol-index';
import { DwarfCodeUnit } from './code-unit';
import { AT } from './constants';
import type { Entry } from './entry';
import type { FrameTables } from './frame-tables';
import { NameIndex } from './name-index';
import { QualifiedNames } from './qualified-names';
import type { ScopeSurroundings } from './scope-tree';
import { TypeReader } from './types';
import type { DwarfFile, Unit } from './unit';
import { variableOf, type VariableSurroundings } from './variables';

const DEFINITION = [AT.declFile, AT.declLine, AT.declColumn] as const;

/** Joins a file's DWARF to the program that it is about. */
export class DwarfFormat implements DebugFormat, ScopeSurroundings, VariableSurroundings {
  readonly layout: Layout;
  readonly names: Names;
  private readonly index = new NameIndex(() => [...new Set([...this.file.units(), ...this.file.typeUnits])]);
  private readonly types = new TypeReader((name, tag) => this.index.find(tag, name));
  private readonly qualified = new QualifiedNames();
  private readonly codeUnits = new Map<Unit, DwarfCodeUnit>();

  constructor(
    private readonly file: DwarfFile,
    private readonly frames: FrameTables,
    readonly program: LinkedProgram,
  ) {
    this.layout = program.layout;
    this.names = this.namesIn(this.index);
  }

  readonly units = lazy(() =>
    this.file.units().flatMap((unit) => (unit.signed ? [] : this.codeUnitOf(unit))),
  );

  bodiesNamed(name: string): { offset: number; inlineLevel: number }[] {
    const ownName = withoutArguments(name).split('::').at(-1) ?? name;
    return this.index.unitsWithFunction(ownName).flatMap((unit) => this.codeUnitOf(unit).bodiesNamed(name));
  }

  namesIn(index: NameIndex): Names {
    return {
      variable: (name) => {
        const entry = index.find('variable', name);
        return entry && variableOf(entry, this);
      },
      declaredType: (name) => {
        const entry = index.find('extern', name);
        return entry && this.typeOf(entry);
      },
      type: (name, tag) => {
        let entry = index.find(tag ?? 'typedef', name);
        // Outside C, a structure's name needs no keyword before it.
        const bare =
          tag || entry
            ? undefined
            : (index.find('struct', name) ?? index.find('enum', name) ?? index.find('union', name));
        if (bare && !bare.unit.isC) entry = bare;
        return entry && this.types.read(entry);
      },
      enumerator: (name) => {
        const entry = index.find('enumerator', name);
        const type = entry && this.types.read(entry);
        const found = type?.kind === 'enum' ? type.enumerators.find((each) => each.name === name) : undefined;
        return type && found && { value: found.value, type };
      },
    };
  }

  typeOf(entry: Entry): DataType {
    return this.types.typeOf(entry);
  }

  nameOf(entry: Entry): string {
    return this.qualified.of(entry);
  }

  definitionOf(entry: Entry): SourceLocation | undefined {
    return this.locationOf(entry, DEFINITION);
  }

  locationOf(
    entry: Entry,
    [fileName, lineName, columnName]: readonly [number, number, number],
  ): SourceLocation | undefined {
    const holder = entry.holderOf(fileName);
    const file = holder && this.codeUnitOf(holder.unit).fileNumbered(holder.number(fileName) ?? -1);
    const [line, column] = [lineName, columnName].map((name) => entry.holderOf(name)?.number(name) ?? 0);
    return file === undefined || line < 1 ? undefined : { file, line, column: Math.max(1, column) };
  }

  isReallyAtZero(entry: Entry, size: number): boolean {
    const offset = this.layout.offsetOf(0);
    const symbol = offset === undefined ? undefined : this.program.symbols.functionAt(offset);
    return (
      !symbol ||
      (symbol.spans[0].size === size && (!entry.unit.isC || symbol.name.split('.')[0] === entry.name))
    );
  }

  unwoundFrameAddress(offset: number, frame: FrameReader): bigint | undefined {
    return this.frames.frameAddress(linkAddress(this.layout, offset), frame);
  }

  private codeUnitOf(unit: Unit): DwarfCodeUnit {
    return remember(this.codeUnits, unit, () => new DwarfCodeUnit(unit, this));
  }
}
