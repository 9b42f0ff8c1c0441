// Reads the types that stabs write as text, such as `(0,7)=s8x:(0,1),0,32;y:(0,1),32,32;;`.
import type { Encoding, TypeTag } from '../data-types';
import { FormatError } from '../elf/byte-reader';

export interface StabField {
  name: string;
  type: StabType;
  bitOffset: number;
  bitSize: number;
}

export type Definition =
  | { kind: 'alias' | 'pointer' | 'function' | 'const' | 'volatile'; target: StabType }
  | { kind: 'array'; target: StabType; count?: number }
  | { kind: 'number'; size: number; encoding: Encoding }
  | { kind: 'struct' | 'union'; size: number; fields: StabField[] }
  | { kind: 'enum'; size: number; enumerators: { name: string; value: bigint }[] }
  | { kind: 'declared'; tag: TypeTag };

/** It may be used before it is defined. */
export interface StabType {
  name?: string;
  definition?: Definition;
}

const DERIVED: Record<string, 'pointer' | 'function' | 'const' | 'volatile' | undefined> = {
  '*': 'pointer',
  '&': 'pointer',
  f: 'function',
  k: 'const',
  B: 'volatile',
};
const TAGS = { s: 'struct', u: 'union', e: 'enum' } as const;
const BOOLEAN = '-16';
const DEEPEST = 200;

/** Large bounds are written in octal. */
const numberOf = (text: string): bigint => (/^0[0-7]+$/.test(text) ? BigInt(`0o${text}`) : BigInt(text));

export class TypeText {
  private position = 0;

  /** `numbered` gives the type that a header's number and a number within it stand for. */
  constructor(
    private readonly text: string,
    private readonly numbered: (header: number, index: number) => StabType,
  ) {}

  read(depth = 0): StabType {
    if (depth > DEEPEST) throw new FormatError('a type is too deep');
    const number = this.accept(/\((\d+),(\d+)\)|(\d+)/y);
    if (!number) return { definition: this.definition(depth) };
    const type = this.numbered(Number(number.at(1) ?? 0), Number(number.at(2) ?? number[3]));
    if (!this.accept(/=/y)) return type;
    const definition = this.definition(depth, type);
    if (definition.kind !== 'declared' || !type.definition) type.definition = definition;
    return type;
  }

  private accept(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }

  private expect(pattern: RegExp): string[] {
    const match = this.accept(pattern);
    if (!match) throw new FormatError('a type cannot be read');
    return match.slice(1);
  }

  private definition(depth: number, defined: StabType = {}): Definition {
    const bits = this.accept(/@s(\d{1,3});/y)?.[1];
    const size = bits === undefined ? undefined : Math.ceil(Number(bits) / 8) || undefined;
    const inner = () => this.read(depth + 1);
    const builtIn = this.accept(/(-\d+);?/y)?.[1];
    if (builtIn === BOOLEAN) return { kind: 'number', size: size ?? 1, encoding: 'boolean' };
    if (this.accept(/(?=[(\d])/y)) return { kind: 'alias', target: inner() };
    const [letter] = this.expect(/(.)/y);
    const derived = DERIVED[letter];
    if (derived) return { kind: derived, target: inner() };
    switch (letter) {
      case 'r': {
        inner();
        return numberBetween(this.bounds(), size);
      }
      case 'a': {
        this.expect(/r/y);
        inner();
        const count = Number(this.bounds()[1] + 1n) % 2 ** 32;
        return { kind: 'array', count: count > 0 ? count : undefined, target: inner() };
      }
      case 's':
      case 'u':
        return {
          kind: TAGS[letter],
          size: Number(this.expect(/(\d{1,10})/y)[0]),
          fields: this.fields(inner),
        };
      case 'e': {
        const enumerators = [];
        while (!this.accept(/;/y)) {
          const [name, value] = this.expect(/([^:]*):(-?\d{1,45}),/y);
          enumerators.push({ name, value: numberOf(value) });
        }
        return { kind: 'enum', size: size ?? 4, enumerators };
      }
      case 'x': {
        const [tag, name] = this.expect(/([sue])([^:]*):/y);
        defined.name ??= name;
        return { kind: 'declared', tag: TAGS[tag as keyof typeof TAGS] };
      }
      default:
        throw new FormatError('a type is of an unknown kind');
    }
  }

  private bounds(): bigint[] {
    return this.expect(/;(-?\d{1,45});(-?\d{1,45});/y).map(numberOf);
  }

  private fields(readType: () => StabType): StabField[] {
    const fields = [];
    while (!this.accept(/;/y)) {
      const [name] = this.expect(/([^:]*):/y);
      const type = readType();
      const [bitOffset, bitSize] = this.expect(/,(\d{1,11}),(\d{1,11});/y).map(Number);
      fields.push({ name, type, bitOffset, bitSize });
    }
    return fields;
  }
}

/** A number is given by its least and greatest values. Bounds that make no sense stand for special cases. */
function numberBetween([least, greatest]: bigint[], toldSize: number | undefined): Definition {
  if (greatest === 0n && least > 0n && least <= 16n)
    return { kind: 'number', size: Number(least), encoding: 'float' };
  const size = toldSize ?? (greatest < 0n ? 4 : Math.ceil(greatest.toString(2).length / 8));
  const isSigned = least !== 0n || greatest === 127n;
  return {
    kind: 'number',
    size: Math.min(size, 16),
    encoding: `${isSigned ? 'signed' : 'unsigned'}${size === 1 ? '-char' : ''}`,
  };
}
