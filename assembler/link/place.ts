import { quote, type Site, SourceError } from '../diagnostics';
import { hex } from '../hex';
import type { Section, SectionFlags } from '../layout/sections';
import { overflow } from '../layout/tails';
import type { Word } from '../parse/cursor';
import { littleEndian } from '../symbols/values';
import type { Plan } from './gather';
import {
  type Assertion,
  type Assignment,
  DISCARD,
  type Filler,
  type MemoryRegion,
  type OutputDescription,
  type ScriptExpression,
} from './script';
import {
  absolute,
  addressOf,
  alignUp,
  evaluateScript,
  plainNumber,
  type Scope,
  type ScriptValue,
} from './script-values';

/** A stretch of an output section that the linker fills itself. Without a pattern, it is the default filler. */
export interface LinkerBytes {
  offset: number;
  size: number;
  pattern: number[] | undefined;
  kind: 'data' | 'padding';
  operation: string;
  site: Site;
}

export interface OutputSection {
  name: string;
  site: Site;
  flags: SectionFlags;
  address: bigint;
  loadAddress: bigint;
  size: bigint;
  alignment: bigint;
  linkerBytes: LinkerBytes[];
}

export interface Placement {
  outputs: OutputSection[];
  /** A discarded section has no entry. */
  inputs: Map<Section, { output: OutputSection; offset: bigint }>;
  /** Those that the script assigns. */
  symbols: Map<string, ScriptValue>;
  errors: SourceError[];
}

/** A symbol of the source: a number, or an offset into one of its sections. */
export type SourceSymbols = (name: Word) => { section: Section | undefined; offset: bigint } | undefined;

interface RegionState {
  definition: MemoryRegion;
  origin: bigint;
  length: bigint;
  next: bigint;
}

export const PAGE_SIZE = 0x1000n;

function suits({ attributes }: MemoryRegion, flags: SectionFlags): boolean {
  const letters = `a${flags.writable ? 'w' : 'r'}${flags.executable ? 'x' : ''}${flags.hasBytes ? 'il' : ''}`;
  const [wanted, refused = ''] = attributes.split('!');
  return (
    [...wanted].some((letter) => letters.includes(letter)) &&
    ![...refused].some((letter) => letters.includes(letter))
  );
}

/** One walk through the script. What lies ahead has the values of the walk before. */
class Pass implements Scope {
  section: OutputSection | undefined;
  dot = 0n;
  readonly result: Placement = { outputs: [], inputs: new Map(), symbols: new Map(), errors: [] };
  private readonly regions = new Map<string, RegionState>();
  /** By region, the last section's load address less its address. */
  private readonly loadOffsets = new Map<RegionState | undefined, bigint>();
  private filler: number[] | undefined;
  /** Where the next section goes. Unlike `.`, it does not pass a section that takes no memory. */
  private next = 0n;

  constructor(
    private readonly plan: Plan,
    private readonly sourceSymbols: SourceSymbols,
    private readonly before: Placement | undefined,
  ) {}

  run(regions: MemoryRegion[]): Placement {
    for (const definition of regions) {
      const origin = this.address(definition.origin);
      this.regions.set(definition.name, {
        definition,
        origin,
        length: this.address(definition.length),
        next: origin,
      });
    }
    for (const command of this.plan.commands) {
      if (command.kind !== 'output') this.obey(command);
      else if (command.name !== DISCARD) this.placeOutput(command);
    }
    return this.result;
  }

  lookUp(word: Word): ScriptValue {
    const assigned = this.result.symbols.get(word.name);
    if (assigned) return assigned;
    const symbol = this.sourceSymbols(word);
    if (symbol && !symbol.section) return absolute(symbol.offset);
    const place =
      symbol?.section && (this.result.inputs.get(symbol.section) ?? this.before?.inputs.get(symbol.section));
    if (symbol && place) return { value: place.offset + symbol.offset, base: place.output };
    const later = this.before?.symbols.get(word.name);
    if (later) return later;
    throw new SourceError(`${quote(word.name)} is not defined here, nor as a .global in the source`, word);
  }

  query({ name: question }: Word, subject: Word): ScriptValue {
    if (question === 'CONSTANT') return plainNumber(PAGE_SIZE);
    if (question === 'DEFINED')
      return plainNumber(this.result.symbols.has(subject.name) || this.sourceSymbols(subject) ? 1n : 0n);
    if (question === 'ORIGIN') return absolute(this.region(subject).origin);
    if (question === 'LENGTH') return plainNumber(this.region(subject).length);
    const named = (placement: Placement | undefined) =>
      placement?.outputs.find(({ name }) => name === subject.name);
    const output = named(this.result) ?? named(this.before);
    if (!output) throw new SourceError(`there is no output section ${quote(subject.name)}`, subject);
    if (question === 'ADDR') return { value: 0n, base: output };
    if (question === 'LOADADDR') return absolute(output.loadAddress);
    return plainNumber(
      question === 'ALIGNOF'
        ? output.alignment
        : ((output === this.section ? named(this.before) : output)?.size ?? 0n),
    );
  }

  private region(word: Word): RegionState {
    const region = this.regions.get(word.name);
    if (!region) throw new SourceError(`there is no memory region ${quote(word.name)}`, word);
    return region;
  }

  /** An error may be gone in the next pass, so this one goes on. */
  private attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.result.errors.push(error);
      return undefined;
    }
  }

  private address(expression: ScriptExpression): bigint {
    return this.attempt(() => addressOf(evaluateScript(expression, this))) ?? 0n;
  }

  private obey(command: Assignment | Assertion): void {
    const { errors, symbols } = this.result;
    if (command.kind === 'assertion') {
      if (this.address(command.condition) === 0n) errors.push(new SourceError(command.message, command.site));
      return;
    }
    const { target, provide, site } = command;
    if (provide && (symbols.has(target.name) || this.sourceSymbols(target))) return;
    const result = this.attempt(() => evaluateScript(command.value, this));
    if (!result) return;
    const value = { value: result.value, base: result.base ?? this.section ?? 'absolute' } as const;
    const address = addressOf(value);
    if (target.name !== '.') symbols.set(target.name, value);
    else if (!this.section) this.dot = this.next = address;
    else if (address >= this.dot) this.pad(address, site);
    else
      errors.push(
        overflow(
          this.dot - address,
          `it has reached ${hex(this.dot)}, and '.' cannot move backwards to ${hex(address)}`,
          site,
        ),
      );
  }

  private addBytes(size: bigint, bytes: Omit<LinkerBytes, 'offset' | 'size'>): void {
    const section = this.section!;
    if (size > 0n)
      section.linkerBytes.push({ offset: Number(this.dot - section.address), size: Number(size), ...bytes });
    this.dot += size;
  }

  private pad(address: bigint, site: Site): void {
    this.addBytes(address - this.dot, { pattern: this.filler, kind: 'padding', operation: '.', site });
  }

  private patternOf(filler: Filler): number[] {
    return Array.isArray(filler) ? filler : littleEndian(this.address(filler), 4).reverse();
  }

  private placeOutput(description: OutputDescription): void {
    const { name, site, commands } = description;
    const flags = this.plan.flags.get(description)!;
    const optional = (expression: ScriptExpression | undefined) => expression && this.address(expression);
    const inputAlignment = optional(description.inputAlignment);
    const statedAlignment = optional(description.alignment) ?? 1n;
    const inputs = commands.flatMap((command) =>
      command.kind === 'input' ? (this.plan.inputs.get(command) ?? []) : [],
    );
    const alignment = inputs.reduce(
      (most, input) => (input.alignment > most ? BigInt(input.alignment) : most),
      inputAlignment && inputAlignment > statedAlignment ? inputAlignment : statedAlignment,
    );
    const stated = optional(description.address);
    const region = description.region
      ? this.attempt(() => this.region(description.region!))
      : [...this.regions.values()].find(({ definition }) => stated === undefined && suits(definition, flags));
    const outerDot = this.dot;
    const address =
      stated === undefined ? alignUp(region?.next ?? this.next, alignment) : alignUp(stated, statedAlignment);
    const loadRegion = description.loadRegion && this.attempt(() => this.region(description.loadRegion!));
    const inheritedOffset =
      stated === undefined && flags.allocated ? (this.loadOffsets.get(region) ?? 0n) : 0n;
    const loadAddress =
      optional(description.loadAddress) ??
      (loadRegion && alignUp(loadRegion.next, statedAlignment)) ??
      (inheritedOffset ? alignUp(address + inheritedOffset, alignment) : address);
    const output: OutputSection = {
      name,
      site,
      flags,
      address,
      loadAddress,
      size: 0n,
      alignment,
      linkerBytes: [],
    };
    this.result.outputs.push(output);
    this.filler = description.filler && this.patternOf(description.filler);
    this.section = output;
    this.dot = address;
    this.placeContents(description, output, inputAlignment);
    this.section = undefined;
    output.size = this.dot - address;
    // ld drops an empty section, and with it the effect of its address.
    const movesDot = commands.some((command) => command.kind === 'assignment' && command.target.name === '.');
    if (output.size === 0n && !movesDot) return void (this.dot = outerDot);
    if (!flags.allocated) return;
    this.next = this.dot;
    if (!region && stated === undefined && this.regions.size > 0 && flags.hasBytes) {
      this.result.errors.push(
        new SourceError(`${quote(name)} needs a memory region: add > and its name`, site),
      );
    }

    this.loadOffsets.set(region, loadAddress - address);
    if (region) this.occupy(region, this.dot, output);
    if (loadRegion && loadRegion !== region && flags.hasBytes)
      this.occupy(loadRegion, loadAddress + output.size, output);
  }

  private placeContents(
    { commands }: OutputDescription,
    output: OutputSection,
    inputAlignment: bigint | undefined,
  ): void {
    for (const command of commands) {
      if (command.kind === 'fill') {
        this.filler = this.patternOf(command.filler);
      } else if (command.kind === 'data') {
        const { word, size, value } = command;
        // ld evaluates data as if outside any section, where every value is an absolute address.
        this.section = undefined;
        const pattern = littleEndian(this.address(value), size);
        this.section = output;
        this.addBytes(BigInt(size), {
          pattern,
          kind: 'data',
          operation: word.name.toLowerCase(),
          site: word,
        });
      } else if (command.kind === 'input') {
        for (const section of this.plan.inputs.get(command) ?? []) {
          this.pad(alignUp(this.dot, inputAlignment ?? BigInt(section.alignment)), section.site);
          this.result.inputs.set(section, { output, offset: this.dot - output.address });
          this.dot += BigInt(section.size);
        }
      } else {
        this.obey(command);
      }
    }
  }

  private occupy(region: RegionState, end: bigint, { name, site }: OutputSection): void {
    region.next = end;
    const excess = end - region.origin - region.length;
    if (excess <= 0n) return;
    this.result.errors.push(
      overflow(excess, `${quote(name)} does not fit in region ${quote(region.definition.name)}`, site),
    );
  }
}

const MAX_PASSES = 8;

function fingerprint({ outputs, symbols }: Placement): string {
  return [
    ...outputs.flatMap(({ address, loadAddress, size }) => [address, loadAddress, size]),
    ...[...symbols.values()].map(addressOf),
  ].join();
}

/** Gives every section its address, walking the script until nothing changes. */
export function place(
  plan: Plan,
  regions: MemoryRegion[],
  sourceSymbols: SourceSymbols,
  site: Site,
): Placement {
  let placement = new Pass(plan, sourceSymbols, undefined).run(regions);
  for (let pass = 1; pass < MAX_PASSES; pass++) {
    const before = placement;
    placement = new Pass(plan, sourceSymbols, before).run(regions);
    if (fingerprint(placement) === fingerprint(before)) return placement;
  }
  placement.errors.push(
    new SourceError('the addresses in this linker script depend on themselves, and never settle', site),
  );
  return placement;
}
