import type { Site } from '../diagnostics';
import { link, type Linked, linkPlaced } from '../link/linker';
import type { SourceFile } from '../source/source-set';
import type { StepBudget } from '../symbols/evaluate';
import type { AssembleOptions, AssemblySymbol } from '../types';
import type { FrontEnd, Unit } from '../unit';
import { describeSymbols } from './describe';
import { type Format, objectFormat, seemsFlat, statesOrigin } from './format';
import { type Anchor, Labels } from './labels';
import { Names } from './names';
import type { Pass, Program } from './pass';
import { Passes } from './passes';
import { placeSections } from './place-sections';
import { Sections } from './sections';
import { soleBase } from './sum';

const FIRST_BITS = { bin: 16, elf32: 32, elf64: 64 } as const;

/** What `nasm -D` and `-P` stand for. */
function preamble({ defines, symbols, preIncludes = [] }: AssembleOptions): string {
  const given = Object.entries({ ...defines, ...symbols }).map(([name, value]) => `%define ${name} ${value}`);
  const included = preIncludes.map((path) => `%include \`${path.replace(/[\\`]/g, '\\$&')}\``);
  return [...given, ...included].map((line) => `${line.replaceAll('\n', ' ')} \n`).join('');
}

/** Reads a source in the language of NASM into a unit's sections and symbols. */
export class NasmFrontEnd implements FrontEnd {
  private readonly format: Format;
  private readonly names: Names;
  private readonly program: Program;
  private main: SourceFile | undefined;
  private passes: Passes | undefined;
  private lastPass: Pass | undefined;

  /** `start` is the top of the main source. */
  constructor(
    private readonly options: AssembleOptions,
    unit: Unit,
    budget: StepBudget,
    start: Site,
  ) {
    this.format = options.format ?? 'bin';
    this.names = new Names(unit);
    const labels = new Labels(unit, this.names);
    const sections = new Sections(unit, this.format !== 'bin');
    this.program = {
      unit,
      budget,
      labels,
      sections,
      firstBits: FIRST_BITS[this.format],
      optimization: options.optimization,
      start,
    };
  }

  get defaultOrigin(): number | undefined {
    return this.format === 'bin' ? Number(this.lastPass?.origin ?? this.options.origin ?? 0) : undefined;
  }

  /** With no `org`, a linker script, the use of an `extern` or a `global` shows that the source is for a linker. */
  betterFormat(): Format | undefined {
    // In the wrong mode a source may have so many errors that no pass gets to its end.
    const text = this.main?.text ?? '';
    if (this.lastPass ? this.lastPass.origin !== undefined : statesOrigin(text)) return undefined;
    const labels = [...this.program.labels.all.values()];
    const isForLinker =
      this.options.linkerScript !== undefined ||
      labels.some(({ external, pass, firstUse }) => external && firstUse && pass === 0) ||
      (labels.some(({ external, named }) => external ?? named.current.binding === 'global') &&
        !seemsFlat(text));
    return isForLinker ? objectFormat(text) : undefined;
  }

  read(main: SourceFile): void {
    const { program, names, format, options } = this;
    this.main = main;
    this.passes = new Passes(program, names, format, [
      program.unit.sources.addUnwritten(preamble(options)),
      main,
    ]);
    this.lastPass = this.passes.run();
    this.defineSymbols();
  }

  /** Hands the labels' last values to the linker. */
  private defineSymbols(): void {
    const { labels, start } = this.program;
    for (const { named, value, pass, external, firstUse } of labels.all.values()) {
      if (external && pass === 0) {
        this.names.noteDefinition(named.record, external);
        Object.assign(named.current, { binding: 'global', earlyUses: firstUse && [firstUse] });
      }
      if (!value || pass === 0) continue;
      const symbol = (soleBase(value) as Anchor | undefined)?.symbol;
      named.current.definition = { kind: 'value', value: { symbol, addend: value.number }, site: start };
    }
  }

  link(): Linked {
    const { unit, budget, sections, start } = this.program;
    const { options } = this;
    if (sections.isElf) return link(options, unit, budget, start);
    const origin =
      this.lastPass?.origin ??
      (options.origin === undefined ? undefined : BigInt(Math.trunc(options.origin) || 0));
    const placement = placeSections([...sections.byName.values()], origin);
    return linkPlaced(placement, unit, budget, { leaveOpen: options.leaveOpen, origin: this.defaultOrigin });
  }

  describeSymbols(linked: Linked | undefined): AssemblySymbol[] {
    return this.passes ? describeSymbols(this.program, this.names, this.passes, linked) : [];
  }
}
