import {
  bareType,
  type DataType,
  type Encoding,
  type Member,
  storageSize,
  type TypeTag,
  UNREADABLE_TYPE,
} from '../data-types';
import { ByteReader, unlessDamaged } from '../elf/byte-reader';
import { lazy, remember } from '../lazy';
import { TypeCheck } from '../linked/type-check';
import { AT, OP, TAG } from './constants';
import type { Entry } from './entry';

const ENCODINGS: Record<number, Encoding | undefined> = {
  1: 'unsigned',
  2: 'boolean',
  4: 'float',
  5: 'signed',
  6: 'signed-char',
  7: 'unsigned',
  8: 'unsigned-char',
  0x10: 'unsigned',
};
const QUALIFIERS: Record<number, string | undefined> = {
  [TAG.constType]: 'const',
  [TAG.volatileType]: 'volatile',
  [TAG.restrictType]: 'restrict',
  [TAG.atomicType]: '_Atomic',
};
export const TYPE_TAGS: Record<number, TypeTag | undefined> = {
  [TAG.structureType]: 'struct',
  [TAG.classType]: 'struct',
  [TAG.unionType]: 'union',
  [TAG.enumerationType]: 'enum',
};

const POINTERS = [TAG.pointerType, TAG.referenceType, TAG.rvalueReferenceType];
const PARTS = [TAG.member, TAG.inheritance, TAG.formalParameter];

const VOID: DataType = { kind: 'void' };
const LARGEST_NUMBER = 16;
const MOST_DIMENSIONS = 32;

export const encodingOf = (entry: Entry): Encoding | undefined => ENCODINGS[entry.number(AT.encoding) ?? 0];

/** A size, a count or an offset, unless it is one that no program can have. */
const plausible = (value: number | undefined): number | undefined =>
  value !== undefined && value >= 0 && value <= 2 ** 40 ? value : undefined;

/** The types of one file. Each entry gives the same object every time. */
export class TypeReader {
  private readonly known = new Map<number, DataType>();
  private readonly check = new TypeCheck<Entry>({
    keyOf: ({ key }) => key,
    kindOf: ({ tag }) =>
      POINTERS.includes(tag)
        ? 'pointer'
        : TYPE_TAGS[tag] && tag !== TAG.enumerationType
          ? 'aggregate'
          : 'other',
    partsOf: (entry) => {
      const parts = entry
        .children()
        .filter((child) => PARTS.includes(child.tag) && !child.flag(AT.declaration));
      return [entry, ...parts].flatMap(({ type }) => (type ? this.definitionOf(type) : []));
    },
  });

  /** `findDefinition` is asked for a type that its own unit only declares. */
  constructor(private readonly findDefinition: (name: string, tag: TypeTag) => Entry | undefined) {}

  /** The type that a variable, a member or another type refers to. */
  typeOf(user: Entry): DataType {
    const entry = user.type;
    if (entry) return this.read(entry);
    return user.has(AT.type) ? UNREADABLE_TYPE : VOID;
  }

  read(given: Entry): DataType {
    const entry = this.definitionOf(given);
    return remember(this.known, entry.key, () =>
      this.check.isFinite(entry) ? this.make(entry) : UNREADABLE_TYPE,
    );
  }

  /** A type may be defined in a unit of its own, or be only declared in this one. */
  private definitionOf(given: Entry): Entry {
    const entry = given.reference(AT.signature) ?? given;
    const tag = TYPE_TAGS[entry.tag];
    const name = tag && entry.flag(AT.declaration) ? entry.name : undefined;
    return (tag && name ? this.findDefinition(name, tag) : undefined) ?? entry;
  }

  private make(entry: Entry): DataType {
    const { name, tag } = entry;
    const size = plausible(entry.number(AT.byteSize));
    const target = lazy(() => this.typeOf(entry));
    const qualifier = QUALIFIERS[tag];
    if (qualifier)
      return {
        kind: 'qualified',
        qualifier,
        get target() {
          return target();
        },
      };
    const kind = TYPE_TAGS[tag];
    if (kind && entry.flag(AT.declaration))
      return kind === 'enum' ? { kind: 'opaque', name: `enum ${name}` } : { kind, name, members: [] };
    if (kind) return kind === 'enum' ? this.enumeration(entry, size) : this.structure(entry, kind, size);
    switch (tag) {
      case TAG.baseType: {
        const encoding = encodingOf(entry);
        if (encoding && size && size <= LARGEST_NUMBER)
          return { kind: 'base', name: name ?? '?', size, encoding };
        break;
      }
      case TAG.pointerType:
      case TAG.referenceType:
      case TAG.rvalueReferenceType:
        return {
          kind: 'pointer',
          size: entry.unit.addressSize,
          isReference: tag !== TAG.pointerType || undefined,
          get target() {
            return target();
          },
        };
      case TAG.typedef:
        return {
          kind: 'typedef',
          name: name ?? '?',
          get target() {
            return target();
          },
        };
      case TAG.arrayType: {
        const dimensions = entry.children().filter((child) => child.tag === TAG.subrangeType);
        return arrayOf(target, dimensions.slice(0, MOST_DIMENSIONS).map(countOf));
      }
      case TAG.subroutineType: {
        const parameters = lazy(() =>
          entry.children().flatMap((child) => (child.tag === TAG.formalParameter ? this.typeOf(child) : [])),
        );
        return {
          kind: 'function',
          get returns() {
            return target();
          },
          get parameters() {
            return parameters();
          },
        };
      }
    }
    return { kind: 'opaque', name: name ?? '?', size };
  }

  private structure(entry: Entry, kind: 'struct' | 'union', size: number | undefined): DataType {
    const { name } = entry;
    const children = entry.children();
    if (children.some(({ tag }) => tag === TAG.variantPart))
      return { kind: 'opaque', name: name ?? '?', size };
    const members = lazy(() => children.flatMap((child) => this.member(child) ?? []));
    return {
      kind,
      name,
      size,
      get members() {
        return members();
      },
    };
  }

  /** A base class counts as an anonymous member. */
  private member(entry: Entry): Member | undefined {
    if ((entry.tag !== TAG.member && entry.tag !== TAG.inheritance) || entry.flag(AT.declaration))
      return undefined;
    const start = plausible(offsetOf(entry));
    if (start === undefined) return undefined;
    const type = lazy(() => this.typeOf(entry));
    const member: Member = {
      name: entry.name,
      offset: start,
      get type() {
        return type();
      },
    };
    const count = entry.number(AT.bitSize);
    if (count === undefined) return member;
    // Before DWARF 4, bits are counted from the top of a unit of storage, and may start above it.
    const fromTop = entry.exactNumber(AT.bitOffset);
    const storage = () => (entry.number(AT.byteSize) ?? storageSize(type())) * 8;
    const within =
      fromTop === undefined
        ? (entry.number(AT.dataBitOffset) ?? 0)
        : storage() - Number(BigInt.asIntN(32, fromTop)) - count;
    const bit = plausible(start * 8 + within);
    if (bit === undefined || count <= 0 || count > LARGEST_NUMBER * 8) return undefined;
    return Object.assign(member, { offset: Math.floor(bit / 8), bits: { first: bit % 8, count } });
  }

  private enumeration(entry: Entry, toldSize: number | undefined): DataType {
    const underlying = bareType(this.typeOf(entry));
    const size = toldSize ?? storageSize(underlying);
    if (size === 0 || size > LARGEST_NUMBER) return UNREADABLE_TYPE;
    const written = entry.children().flatMap((child) => {
      const [name, value] = [child.name, child.exactNumber(AT.constValue)];
      return child.tag === TAG.enumerator && name !== undefined && value !== undefined ? { name, value } : [];
    });
    const encoding = underlying.kind === 'base' ? underlying.encoding : encodingOf(entry);
    const isSigned = encoding?.startsWith('signed') ?? written.some(({ value }) => value < 0n);
    const fit = (value: bigint) =>
      isSigned ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value);
    const enumerators = written.map(({ name, value }) => ({ name, value: fit(value) }));
    return { kind: 'enum', name: entry.name, size, isSigned, enumerators };
  }
}

function arrayOf(element: () => DataType, [count, ...inner]: (number | undefined)[]): DataType {
  const row = inner.length > 0 ? lazy(() => arrayOf(element, inner)) : element;
  return {
    kind: 'array',
    count,
    get element() {
      return row();
    },
  };
}

function countOf(range: Entry): number | undefined {
  const last = range.number(AT.upperBound);
  return plausible(range.number(AT.count) ?? (last === undefined ? undefined : (last + 1) % 2 ** 32));
}

/** Undefined for a virtual base class, whose place is known only at run time. */
function offsetOf(member: Entry): number | undefined {
  const expression = member.block(AT.dataMemberLocation);
  if (!expression) return member.number(AT.dataMemberLocation) ?? 0;
  if (expression[0] !== OP.plusUconst) return undefined;
  return unlessDamaged(() => new ByteReader(expression, 1).unsigned(), undefined);
}
