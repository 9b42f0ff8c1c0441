// The types of a compiled language. They may refer to each other in circles, so links are followed lazily.

export type TypeTag = 'struct' | 'union' | 'enum';

export interface Member {
  /** Absent for an anonymous structure or union, whose members count as its parent's. */
  name?: string;
  readonly type: DataType;
  /** In bytes, from the start of the structure. */
  offset: number;
  /** For a bit field: its lowest bit, counted from the lowest bit of the byte at `offset`. */
  bits?: { first: number; count: number };
}

export type Encoding = 'signed' | 'unsigned' | 'signed-char' | 'unsigned-char' | 'boolean' | 'float';

export type DataType =
  | { kind: 'void' }
  | { kind: 'base'; name: string; size: number; encoding: Encoding }
  | { kind: 'pointer'; size: number; readonly target: DataType; isReference?: boolean }
  /** An array of several dimensions is an array of arrays. */
  | { kind: 'array'; readonly element: DataType; count?: number }
  /** Without a size, it was only declared. */
  | { kind: 'struct' | 'union'; name?: string; size?: number; readonly members: readonly Member[] }
  | {
      kind: 'enum';
      name?: string;
      size: number;
      isSigned: boolean;
      enumerators: readonly { name: string; value: bigint }[];
    }
  | { kind: 'typedef'; name: string; readonly target: DataType }
  | { kind: 'qualified'; qualifier: string; readonly target: DataType }
  | { kind: 'function'; readonly returns: DataType; readonly parameters: readonly DataType[] }
  /** One that we cannot show, such as a Rust enumeration with fields. */
  | { kind: 'opaque'; name: string; size?: number };

export const UNREADABLE_TYPE: DataType = { kind: 'opaque', name: '<unreadable type>' };

/** Without its typedefs and qualifiers. */
export function bareType(type: DataType): DataType {
  return type.kind === 'typedef' || type.kind === 'qualified' ? bareType(type.target) : type;
}

/** In bytes; 0 where it is not known. */
export function storageSize(type: DataType): number {
  const bare = bareType(type);
  if (bare.kind === 'array') return (bare.count ?? 0) * storageSize(bare.element);
  return ('size' in bare ? bare.size : undefined) ?? 0;
}
