// What C says of types: their sizes, their promotions, and those that exist without being declared.
import { UserError } from '../../../common/user-error';
import { bareType, type DataType, type Encoding, type Member } from '../../../program/data-types';
import { typeName } from './type-names';

/** A type without its typedefs and qualifiers. */
export type PlainType = Exclude<DataType, { kind: 'typedef' | 'qualified' }>;
export type BaseType = Extract<DataType, { kind: 'base' }>;
export type PointerType = Extract<DataType, { kind: 'pointer' }>;
export type RecordType = Extract<DataType, { kind: 'struct' | 'union' }>;
export type ScalarType = Extract<DataType, { kind: 'base' | 'pointer' | 'enum' }>;

export function baseType(name: string, size: number, encoding: Encoding): BaseType {
  return { kind: 'base', name, size, encoding };
}

export const BOOL = baseType('_Bool', 1, 'boolean');
export const CHAR = baseType('char', 1, 'signed-char');
export const UNSIGNED_CHAR = baseType('unsigned char', 1, 'unsigned-char');
export const INT = baseType('int', 4, 'signed');
export const FLOAT = baseType('float', 4, 'float');
export const DOUBLE = baseType('double', 8, 'float');

export function integerType(size: number, isSigned: boolean): BaseType {
  const name = { 1: 'char', 2: 'short', 4: 'int', 8: 'long long' }[size] ?? `__int${size * 8}`;
  const sign = isSigned ? (size === 1 ? 'signed ' : '') : 'unsigned ';
  return baseType(sign + name, size, `${isSigned ? 'signed' : 'unsigned'}${size === 1 ? '-char' : ''}`);
}

export const pointerTo = (target: DataType, size: number): PointerType => ({ kind: 'pointer', size, target });

export const plain = (type: DataType): PlainType => bareType(type) as PlainType;

export const isRecord = (type: DataType): type is RecordType =>
  type.kind === 'struct' || type.kind === 'union';

export const isScalar = (type: DataType): type is ScalarType =>
  type.kind === 'base' || type.kind === 'pointer' || type.kind === 'enum';

export const isFloat = (type: DataType): boolean => type.kind === 'base' && type.encoding === 'float';

export const isInteger = (type: DataType): boolean =>
  type.kind === 'enum' || (type.kind === 'base' && type.encoding !== 'float');

export const isCharacter = (type: DataType): boolean =>
  type.kind === 'base' && type.size === 1 && type.encoding.endsWith('-char');

export function isSigned(type: ScalarType): boolean {
  return type.kind === 'enum' ? type.isSigned : type.kind === 'base' && type.encoding.startsWith('signed');
}

/** Undefined for a type that is incomplete. */
export function sizeIfKnown(type: DataType): number | undefined {
  const bare = plain(type);
  if (bare.kind !== 'array') return 'size' in bare ? bare.size : undefined;
  const each = sizeIfKnown(bare.element);
  return each === undefined || bare.count === undefined ? undefined : each * bare.count;
}

export function sizeOf(type: DataType): number {
  const size = sizeIfKnown(type);
  if (size === undefined) throw new UserError(`The size of ${typeName(type)} is not known.`);
  return size;
}

/** With the members of anonymous structures and unions in their place, as C lets them be named. */
export function namedMembers(type: RecordType): (Member & { name: string })[] {
  return type.members.flatMap(({ name, type: memberType, offset, bits }) => {
    if (name !== undefined) return { name, type: memberType, offset, bits };
    const inner = plain(memberType);
    if (!isRecord(inner)) return [];
    return namedMembers(inner).map((each) => ({ ...each, offset: offset + each.offset }));
  });
}

/** The integer promotions. A bit field that fits in an `int` becomes one, whatever it was declared as. */
export function promoted(type: ScalarType, bitCount?: number): BaseType {
  if (type.kind === 'base' && type.encoding === 'float') return type;
  if ((bitCount ?? type.size * 8) < INT.size * 8) return INT;
  return type.kind === 'base' ? type : integerType(type.size, isSigned(type));
}

/** The usual arithmetic conversions, of types that have been promoted. */
export function commonType(a: BaseType, b: BaseType): BaseType {
  if (isFloat(a) !== isFloat(b)) return isFloat(a) ? a : b;
  if (a.size !== b.size) return a.size > b.size ? a : b;
  return isSigned(a) ? b : a;
}
