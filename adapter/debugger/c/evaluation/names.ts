import { findMisspelled } from '../../../common/spelling';
import { UserError } from '../../../common/user-error';
import type { CompiledVariable } from '../../../program/compiled';
import type { DataType, TypeTag } from '../../../program/data-types';
import { linkAddress } from '../../../program/debug-info';
import { findRegister } from '../../../x86/registers';
import { NO_FRAME } from '../frames/frame-state';
import type { Program } from '../frames/program';
import { standardType, type TypeNames } from '../syntax/type-parser';
import { inMemoryAt } from '../values/place';
import { SOME_FUNCTION } from '../values/type-names';
import { BOOL, integerType, pointerTo, UNSIGNED_CHAR } from '../values/types';
import { followReference, NO_TYPE, type Term } from './term';

/** A place in a compiled program, which decides what its names mean. */
export interface Viewpoint {
  program: Program;
  offset?: number;
  /** Indexes `scopesAt(offset)`. Without it, no locals are seen. */
  inlineLevel?: number;
}

export class UnknownName extends UserError {
  constructor(
    readonly unknown: string,
    message: string,
  ) {
    super(message);
  }
}

export function localsAt({ program, offset, inlineLevel }: Viewpoint): readonly CompiledVariable[] {
  if (offset === undefined || inlineLevel === undefined) return [];
  const scopes = program.info.scopesAt(offset);
  return scopes.at(Math.min(inlineLevel, scopes.length - 1))?.variables ?? [];
}

export function variableTerm(variable: CompiledVariable): Term {
  return followReference({ type: variable.type, place: (frame) => frame.locate(variable) });
}

/** Looks names up as the compiler did: from the innermost block outwards. */
export class Names implements TypeNames {
  readonly program: Program;
  /** Whether anything was found that only C knows: a variable with a type, a type or an enumerator. */
  hasFoundTyped = false;
  readonly locals: readonly CompiledVariable[];
  private readonly offset?: number;

  /** `extras` are names such as `vector` in an exception filter's condition. */
  constructor(
    viewpoint: Viewpoint,
    private readonly extras?: ReadonlyMap<string, () => number>,
  ) {
    ({ program: this.program, offset: this.offset } = viewpoint);
    this.locals = localsAt(viewpoint);
  }

  get addressSize(): number {
    return this.program.info.addressSize;
  }

  findType(name: string, tag?: TypeTag): DataType | undefined {
    const { info } = this.program;
    if (!tag && (this.local(name) ?? this.program.symbolNamed(name) ?? this.extras?.get(name)))
      return undefined;
    const type =
      info.findType(name, tag, this.offset) ??
      // C++ and Rust name a structure without the word.
      (tag
        ? undefined
        : (standardType(name, this.addressSize) ?? info.findType(name, 'struct', this.offset)));
    this.hasFoundTyped ||= type !== undefined;
    return type;
  }

  local(name: string): CompiledVariable | undefined {
    return this.locals.findLast((variable) => variable.name === name);
  }

  term(name: string): Term {
    const extra = this.extras?.get(name);
    if (extra) return { type: integerType(4, false), compute: () => BigInt(extra() >>> 0) };
    const typed = this.typed(name);
    this.hasFoundTyped ||= typed !== undefined;
    const term = typed ?? this.untyped(name) ?? this.builtIn(name);
    if (!term) throw new UnknownName(name, `There is no variable called '${name}' here.${this.advice(name)}`);
    return term;
  }

  private typed(name: string): Term | undefined {
    const { info } = this.program;
    const variable = this.local(name) ?? info.findVariable(name, this.offset) ?? this.inNamespace(name);
    if (variable) return variableTerm(variable);
    const enumerator = this.enumerator(name);
    if (!enumerator) return undefined;
    // In arithmetic an enumerator is an `int`, even where its enumeration is unsigned.
    const bitCount = BigInt.asIntN(32, enumerator.value) === enumerator.value ? 31 : undefined;
    return { type: enumerator.type, bitCount, compute: () => enumerator.value };
  }

  /** The debug information knows `vga::columns` as `columns`. The symbol table tells whether that is the one. */
  private inNamespace(name: string): CompiledVariable | undefined {
    const symbol = name.includes('::') ? this.program.symbolNamed(name) : undefined;
    const variable = symbol && this.program.info.findVariable(name.replace(/.*::/, ''), this.offset);
    const [piece] = variable?.locate(0, NO_FRAME) ?? [];
    return piece?.kind === 'memory' && piece.address === symbol?.value ? variable : undefined;
  }

  private enumerator(name: string): { value: bigint; type: DataType } | undefined {
    const [own, outer] = name.split('::').reverse();
    const type = outer ? this.program.info.findType(outer, 'enum', this.offset) : undefined;
    if (type?.kind !== 'enum') return this.program.info.findEnumerator(own, this.offset);
    const value = type.enumerators.find((each) => each.name === own)?.value;
    return value === undefined ? undefined : { value, type };
  }

  /** A function, or what only the symbol table knows. */
  private untyped(name: string): Term | undefined {
    const { program } = this;
    const symbol = program.symbolNamed(name);
    const at = (address: number, type: DataType): Term => ({
      type,
      place: ({ space }) => inMemoryAt(space.linearOfStatic(address, type === SOME_FUNCTION)),
    });
    if (!symbol) {
      const body = program.info.bodiesNamed(name).find(({ inlineLevel }) => inlineLevel === 0);
      const entry = body && program.info.functionAt(body.offset)?.entry;
      return entry === undefined
        ? undefined
        : at(linkAddress(program.listing.debugInfo, entry), SOME_FUNCTION);
    }
    const { kind, value, size, offset } = symbol;
    if (kind === 'constant') {
      return {
        type: integerType(this.addressSize, false),
        compute: () => BigInt.asUintN(this.addressSize * 8, BigInt(value)),
      };
    }
    if (program.isCode(offset)) return at(value, SOME_FUNCTION);
    // A bare label is taken as C programs declare one: `extern unsigned char end[]`.
    return at(
      value,
      size ? { kind: 'opaque', name: NO_TYPE, size } : { kind: 'array', element: UNSIGNED_CHAR },
    );
  }

  private builtIn(name: string): Term | undefined {
    if (name === 'true' || name === 'false') return { type: BOOL, compute: () => BigInt(name === 'true') };
    if (name !== 'NULL' && name !== 'nullptr') return undefined;
    return { type: pointerTo({ kind: 'void' }, this.addressSize), compute: () => 0n };
  }

  private advice(name: string): string {
    if (findRegister(name)) return ` For the register, write %${name}.`;
    const globals = this.offset === undefined ? [] : this.program.info.unitVariables(this.offset);
    const known = [...this.locals, ...globals].map((variable) => variable.name);
    const meant = name.length > 2 ? findMisspelled(name, known) : undefined;
    if (meant) return ` Did you mean '${meant}'?`;
    return /^[A-Z][A-Z\d_]+$/.test(name) ? ' Macros are not known to the debugger.' : '';
  }
}
