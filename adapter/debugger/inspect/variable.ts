import { hex } from '../../common/format';
import type { Data } from '../c/assignment';

/** A row of the Variables view. */
export interface Variable {
  name: string;
  value: string;
  /** An expression for it. If that names a register or memory, the row can be set. */
  expression?: string;
  /** Where it is in memory, or what it points at. */
  address?: number;
  /** Set when it is itself in memory, at `address`. */
  size?: number;
  /** Its type in C. */
  type?: string;
  /** For a value of a compiled program. */
  data?: Data;
  children?: () => Variable[];
  /** In place of `children`, for an array, which may be too long to list. */
  elements?: { count: number; at(index: number): Variable };
}

const SIZE_NAMES: Partial<Record<number, string>> = { 1: 'byte', 2: 'word', 4: 'dword' };

export function inMemory(name: string, value: string, address: number, size: number): Variable {
  const sizeName = SIZE_NAMES[size];
  return { name, value, address, size, expression: sizeName && `${sizeName}[${hex(address)}]` };
}
