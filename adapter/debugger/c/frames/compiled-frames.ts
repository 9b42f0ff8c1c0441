import type { Machine } from '../../../../emulator';
import { linkAddress } from '../../../program/debug-info';
import type { SourceMap } from '../../../sourcemap/source-map';
import { type Activation, callFrames } from '../../inspect/frames';
import { AddressSpace } from './address-space';
import { CallState } from './call-state';
import { type FrameState, staticState } from './frame-state';
import type { Past } from './past';
import { hasCompiledSource, type Program, programOf } from './program';

/** Gives the state that a compiled program's variables are read from. */
export class CompiledFrames {
  readonly programs: readonly Program[];

  constructor(
    private readonly machine: Machine,
    private readonly sourceMap: SourceMap,
    private readonly past: Past,
  ) {
    this.programs = sourceMap.listings.flatMap((listing) => programOf(listing) ?? []);
  }

  ofCall(program: Program, activation: Activation): FrameState {
    return new CallState(this.machine, this.past, program, activation);
  }

  /** For a breakpoint, whose instruction is next. It does not ask the source map, since it must be quick. */
  ofNextInstruction(program: Program, offset: number, inlineLevel: number): FrameState {
    const { cpu } = this.machine;
    let enteredBy: Activation['enteredBy'];
    return this.ofCall(program, {
      listing: program.listing,
      offset,
      inlineLevel,
      base: cpu.linearPc - offset,
      get enteredBy() {
        return (enteredBy ??= cpu.callStack().at(-1));
      },
    });
  }

  /** For its globals alone: as its innermost C frame sees them, or else beside its code. */
  ofProgram(program: Program): FrameState {
    const { machine, sourceMap } = this;
    const frames = callFrames({ machine, sourceMap }, Infinity);
    const own = frames.flatMap(({ activation }) =>
      activation?.listing === program.listing ? activation : [],
    );
    const inC = own.find(hasCompiledSource);
    if (inC) return staticState(machine, this.ofCall(program, inC).space);
    const displacement = this.displacementOf(program, own.at(0));
    // Assembly code may have any segments loaded, so they say nothing. The C code's are taken to start with it.
    const base = displacement !== undefined && displacement > 0 ? displacement : 0;
    const segments = { codeBase: base, dataBase: base, stackBase: base };
    return staticState(machine, new AddressSpace(machine, program, segments, displacement));
  }

  /** Undefined if none of its code is in memory. */
  private displacementOf({ listing, info }: Program, running?: Activation): number | undefined {
    const { image, debugInfo } = listing;
    if (running) return running.base + running.offset - linkAddress(debugInfo, running.offset);
    for (const offset of info.codeSpans
      .slice(0, 4)
      .flatMap((span) => [span.offset + (span.size >> 1), span.offset])) {
      const linked = linkAddress(debugInfo, offset);
      const addresses = this.sourceMap.addressesOf(image, offset);
      if (addresses.length > 0) return addresses.includes(linked) ? 0 : addresses[0] - linked;
    }
    return undefined;
  }
}
