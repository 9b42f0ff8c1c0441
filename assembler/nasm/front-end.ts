import type { Site } from '../diagnostics';
import { link, type Linked, linkPlaced } from '../link/linker';
import type { SourceFile } from '../source/source-set';
import type { StepBudget } from '../symbols/evaluate';
import type { AssembleOptions, AssemblySymbol } from '../types';
import type { FrontEnd, Unit } from '../unit';
import { describeSymbols } from './describe';
import { type Anchor, Labels } from './labels';
import { Names } from './names';
import type { Pass, Program } from './pass';
import { Passes } from './passes';
import { placeSections } from './place-sections';
import { Sections } from './sections';
import { soleBase } from './sum';

type Format = NonNullable<AssembleOptions['format']>;

const FIRST_BITS = { bin: 16, elf32: 32, elf64: 64 } as const;

/** What `nasm -D` and `-P` stand for. */
function preamble({ defines, symbols, preIncludes = [] }: AssembleOptions): string {
  const given = Object.entries({ ...defines, ...symbols }).map(([name, value]) => `%define ${name} ${value}`);
  const included = preIncludes.map((path) => `%include \`${path.replace(/[\\`]/g, '\\$&')}\``);
  return [...given, ...included].map((line) => `${line.replaceAll('\n', ' ')} \n`).join('');
}

const BITS_OR_LONG_REGISTER = /^[^;'"\n]{0,200}?\b(bits|use\d\d|r(?:[a-d]x|[sd]i|[sb]p|8|9|1[0-5]))\b/im;

/** Whether a source names a 64-bit register before it says how many bits its code has. */
const startsIn64Bits = (text: string): boolean => /^r/i.test(BITS_OR_LONG_REGISTER.exec(text)?.[1] ?? '');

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

  /** With no `org`, a linker script or the use of an `extern` shows that the source is meant for a linker. */
  betterFormat(): Format | undefined {
    if (!this.lastPass || this.lastPass.origin !== undefined) return undefined;
    const isOpen = [...this.program.labels.all.values()].some(
      ({ external, pass, firstUse }) => external && firstUse && pass === 0,
    );
    if (!isOpen && this.options.linkerScript === undefined) return undefined;
    return startsIn64Bits(this.main?.text ?? '') ? 'elf64' : 'elf32';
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
