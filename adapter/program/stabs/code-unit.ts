import type { CompiledFunction, CompiledVariable, FrameReader, FunctionScope, Span } from '../compiled';
import { lazy } from '../lazy';
import type { CodeUnit, LinkedProgram, Names } from '../linked/debug-format';
import { byOffset, endOf, spanAt } from '../linked/layout';
import {
  assemblyEntries,
  compiledEntries,
  NO_NESTING,
  type PlacedRow,
  type PlacedSequence,
} from '../linked/line-entries';
import { readPrologue, releasedBy, stackRegisters } from '../linked/prologue';
import type { Declaration } from './declarations';
import { STAB, type Stab, type StabUnit } from './records';
import type { StabTypes } from './types';

export interface StabsSurroundings {
  program: LinkedProgram;
  types: StabTypes;
  declarationOf(stab: Stab): Declaration | undefined;
}

interface StabFunction extends PlacedSequence, CompiledFunction {
  stabs: Stab[];
}

const ADDRESS_SIZE = 4;
const LONGEST_INSTRUCTION = 15;
const OUTSIDE_FUNCTIONS = ['G', 'S'];

/** Stabs have no inlined calls, and cannot say that a variable moves. */
export class StabsCodeUnit implements CodeUnit {
  readonly addressSize = ADDRESS_SIZE;

  constructor(
    private readonly unit: StabUnit,
    private readonly format: StabsSurroundings,
  ) {}

  /** A compiler's lines count from their function's start. An assembler's are addresses. */
  private readonly code = lazy(() => {
    const { layout, paths, symbols } = this.format.program;
    const { folder, name, stabs } = this.unit;
    const started: { name: string; offset: number; rows: PlacedRow[]; stabs: Stab[] }[] = [];
    const loose: PlacedRow[] = [];
    let fileName = name;
    for (const stab of stabs) {
      const current = started.at(-1);
      if (stab.kind === STAB.included) {
        fileName = stab.text;
      } else if (stab.kind === STAB.function && /:[Ff]/.test(stab.text)) {
        started.push({
          name: stab.text.split(':')[0],
          offset: layout.offsetOf(stab.value) ?? NaN,
          rows: [],
          stabs: [],
        });
      } else if (stab.kind === STAB.line) {
        const offset = current ? current.offset + stab.value : (layout.offsetOf(stab.value) ?? NaN);
        const location =
          stab.small > 0
            ? { file: paths.resolve(folder, '', fileName), line: stab.small, column: 1 }
            : undefined;
        if (offset >= 0) (current?.rows ?? loose).push({ offset, location, isStatement: true });
      } else {
        current?.stabs.push(stab);
      }
    }
    const functions = started.flatMap((each): StabFunction[] => {
      const { offset, rows } = each;
      const span = symbols.functionAt(offset)?.spans[0];
      if (span?.offset !== offset) return [];
      const bodyStart = rows.find((row) => row.offset > offset && row.offset < endOf(span))?.offset ?? offset;
      return [{ ...each, ...span, entry: offset, bodyStart, spans: [span] }];
    });
    return { functions: functions.sort(byOffset), loose: loose.sort(byOffset) };
  });

  readonly lines = lazy(() => {
    const { program } = this.format;
    const { functions, loose } = this.code();
    if (functions.length > 0) return compiledEntries(functions, program, NO_NESTING);
    const size = (loose.at(-1)?.offset ?? 0) + LONGEST_INSTRUCTION;
    return assemblyEntries(
      [{ offset: 0, size: Math.min(size, program.layout.bytes.length), rows: loose }],
      program,
      'att',
    );
  });

  spans(): readonly Span[] {
    const { functions } = this.code();
    return functions.length > 0 ? functions : this.lines();
  }

  readonly files = lazy(() => {
    const { functions, loose } = this.code();
    return [
      ...new Set(
        [...functions.flatMap(({ rows }) => rows), ...loose].flatMap(({ location }) => location?.file ?? []),
      ),
    ];
  });

  functions(): readonly CompiledFunction[] {
    return this.code().functions;
  }

  functionAt(offset: number): StabFunction | undefined {
    return spanAt(this.code().functions, offset);
  }

  scopesAt(offset: number): FunctionScope[] {
    const owner = this.functionAt(offset);
    const variables = lazy(() => (owner ? this.localsAt(owner, offset) : []));
    return owner
      ? [
          {
            name: owner.name,
            entry: owner.entry,
            get variables() {
              return variables();
            },
          },
        ]
      : [];
  }

  readonly variables = lazy(() =>
    this.declared().flatMap(([stab, declaration]) =>
      OUTSIDE_FUNCTIONS.includes(declaration.letter) ? this.variableOf(stab, declaration) : [],
    ),
  );

  readonly names: Names = {
    variable: (name) => this.variables().find((variable) => variable.name === name),
    type: (name, tag) => {
      const types = this.declaredTypes((each) => each.name === name && each.letter === (tag ? 'T' : 't'));
      return types.find(({ kind }) => !tag || kind === tag);
    },
    enumerator: (name) => {
      const hasIt = ({ type: { definition } }: Declaration) =>
        definition?.kind === 'enum' && definition.enumerators.some((each) => each.name === name);
      const [type] = this.declaredTypes(hasIt);
      const found = type?.kind === 'enum' ? type.enumerators.find((each) => each.name === name) : undefined;
      return found && { value: found.value, type };
    },
  };

  private readonly declared = lazy(() =>
    this.unit.stabs.flatMap((stab) => {
      const declaration = this.format.declarationOf(stab);
      return declaration ? [[stab, declaration] as const] : [];
    }),
  );

  private declaredTypes(isWanted: (declaration: Declaration) => boolean) {
    return this.declared().flatMap(([, each]) =>
      isWanted(each) ? this.format.types.convert(each.type) : [],
    );
  }

  /** A block's variables stand before the record that opens it. */
  private localsAt(owner: StabFunction, offset: number): CompiledVariable[] {
    const parameters = new Map<string, CompiledVariable>();
    const blocks: { start: number; variables: CompiledVariable[] }[] = [];
    const inScope: CompiledVariable[][] = [];
    let pending: CompiledVariable[] = [];
    let isInBody = false;
    for (const stab of owner.stabs) {
      const declaration = this.format.declarationOf(stab);
      if (stab.kind === STAB.beginBlock) {
        blocks.push({ start: owner.entry + stab.value, variables: pending });
        [pending, isInBody] = [[], true];
      } else if (stab.kind === STAB.endBlock) {
        const block = blocks.pop();
        if (block && block.start <= offset && offset < owner.entry + stab.value)
          inScope.unshift(block.variables);
      } else if (declaration && ['p', 'P', 'R', 'r', 'V', ''].includes(declaration.letter)) {
        const { name, letter } = declaration;
        // A parameter that is declared again has been moved there by the prologue.
        const isArgument = /[pPR]/.test(letter) || (!isInBody && parameters.has(name));
        const variable = { ...this.variableOf(stab, declaration, owner), isArgument };
        if (isArgument) parameters.set(name, variable);
        else pending.push(variable);
      }
    }
    return [...parameters.values(), ...inScope.flat()];
  }

  /** One in a register is never shown, since the stabs do not say for how long it stays there. */
  private variableOf(
    { value }: Stab,
    { name, letter, type }: Declaration,
    owner?: StabFunction,
  ): CompiledVariable {
    const isStatic = letter === 'V' || !owner;
    return {
      name,
      isStatic,
      isArgument: false,
      type: this.format.types.convert(type),
      locate: (offset, frame) => {
        let address = letter === 'G' ? this.format.program.symbols.addressOf(name) : value;
        if (!isStatic) {
          const base =
            letter === 'p' || letter === ''
              ? this.framePointer(owner, offset, frame, letter === 'p')
              : undefined;
          address = base === undefined ? undefined : base + (value | 0);
        }
        return address === undefined || address === 0xffffffff ? [] : [{ kind: 'memory', address }];
      },
    };
  }

  private framePointer(
    { entry, bodyStart, stabs }: StabFunction,
    offset: number,
    frame: FrameReader,
    isPassed: boolean,
  ): number | undefined {
    const { bytes } = this.format.program.layout;
    const { hasFramePointer, frameSize } = readPrologue(bytes.subarray(entry), ADDRESS_SIZE);
    const isInPrologue = offset < bodyStart;
    // In a function that aligns its stack, gcc counts the arguments from a register that the stabs do not name.
    const overlapsReturn = (stab: Stab) =>
      this.format.declarationOf(stab)?.letter === 'p' && stab.value < 2 * ADDRESS_SIZE;
    if (isPassed && stabs.some(overlapsReturn)) return undefined;
    if (!hasFramePointer || (!isPassed && (isInPrologue || frameSize === undefined))) return undefined;
    if (frame.recordedFrameAddress !== undefined) return frame.recordedFrameAddress - 2 * ADDRESS_SIZE;
    if (isInPrologue || releasedBy(bytes.subarray(offset), ADDRESS_SIZE).framePointer) return undefined;
    const value = frame.register(stackRegisters(ADDRESS_SIZE).framePointer);
    return value === undefined ? undefined : Number(value);
  }
}
