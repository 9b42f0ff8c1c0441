import { type DataType, type Member, storageSize, type TypeTag, UNREADABLE_TYPE } from '../data-types';
import { lazy, remember } from '../lazy';
import { TypeCheck } from '../linked/type-check';
import type { StabField, StabType } from './type-text';

/** Turns the types of stabs into those of the debugger. */
export class StabTypes {
  /** Structures, unions and enumerations that have a name and contents, by `tag name`. */
  private readonly defined = new Map<string, StabType>();
  private readonly known = new Map<StabType, DataType>();
  private readonly check = new TypeCheck<StabType>({
    keyOf: (type) => type,
    kindOf: ({ definition }) =>
      definition?.kind === 'pointer'
        ? 'pointer'
        : definition && 'fields' in definition
          ? 'aggregate'
          : 'other',
    partsOf: (type) => {
      const { definition } = type;
      if (definition?.kind === 'declared')
        return [this.defined.get(`${definition.tag} ${type.name}`) ?? []].flat();
      if (definition && 'fields' in definition) return definition.fields.map((field) => field.type);
      return definition && 'target' in definition && !isVoid(type) ? [definition.target] : [];
    },
  });

  define(tag: TypeTag, type: StabType): void {
    remember(this.defined, `${tag} ${type.name}`, () => type);
  }

  convert(type: StabType): DataType {
    return remember(this.known, type, () => (this.check.isFinite(type) ? this.make(type) : UNREADABLE_TYPE));
  }

  private make(type: StabType): DataType {
    const { name, definition } = type;
    if (!definition) return UNREADABLE_TYPE;
    if (isVoid(type)) return { kind: 'void' };
    const target = () => this.convert('target' in definition ? definition.target : {});
    switch (definition.kind) {
      case 'alias':
        return name === undefined
          ? target()
          : {
              kind: 'typedef',
              name,
              get target() {
                return target();
              },
            };
      case 'pointer':
        return {
          kind: 'pointer',
          size: 4,
          get target() {
            return target();
          },
        };
      case 'const':
      case 'volatile':
        return {
          kind: 'qualified',
          qualifier: definition.kind,
          get target() {
            return target();
          },
        };
      case 'function':
        return {
          kind: 'function',
          parameters: [],
          get returns() {
            return target();
          },
        };
      case 'array':
        return {
          kind: 'array',
          count: definition.count,
          get element() {
            return target();
          },
        };
      case 'number': {
        // Without GNU's extensions, the bounds of a 64-bit unsigned number are those of a 32-bit one.
        const size = name?.includes('long long') ? 8 : definition.size;
        return { kind: 'base', name: name ?? '?', size, encoding: definition.encoding };
      }
      case 'enum': {
        const { size, enumerators } = definition;
        return {
          kind: 'enum',
          name,
          size,
          enumerators,
          isSigned: enumerators.some(({ value }) => value < 0n),
        };
      }
      case 'declared': {
        const { tag } = definition;
        const full = this.defined.get(`${tag} ${name}`);
        if (full) return this.convert(full);
        return tag === 'enum' ? { kind: 'opaque', name: `enum ${name}` } : { kind: tag, name, members: [] };
      }
      default: {
        const members = lazy(() => definition.fields.map((field) => this.member(field)));
        return {
          kind: definition.kind,
          name,
          size: definition.size,
          get members() {
            return members();
          },
        };
      }
    }
  }

  private member({ name, type: given, bitOffset, bitSize }: StabField): Member {
    const type = this.convert(given);
    const isPart = bitSize > 0 && bitSize <= 64 && (bitOffset % 8 !== 0 || bitSize < storageSize(type) * 8);
    const member = { name: name || undefined, type, offset: Math.floor(bitOffset / 8) };
    return isPart ? { ...member, bits: { first: bitOffset % 8, count: bitSize } } : member;
  }
}

/** `void` is defined as itself. */
const isVoid = (type: StabType): boolean =>
  type.definition?.kind === 'alias' && type.definition.target === type;
