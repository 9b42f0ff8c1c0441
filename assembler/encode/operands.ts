import type { Site } from '../diagnostics';
import type { Register } from './registers';

export interface MemoryOperand<V> {
  kind: 'memory';
  segment?: Register;
  displacement?: V;
  base?: Register;
  index?: Register;
  scale: number;
  /** It has a part in parentheses, even if only `(,1)`. */
  parenthesised: boolean;
  /** Written with `*`. */
  indirect: boolean;
  site: Site;
}

/** `V` is what the caller makes of an expression. */
export type Operand<V> =
  | { kind: 'register'; register: Register; indirect: boolean; site: Site }
  | { kind: 'immediate'; value: V; indirect: false; site: Site }
  | MemoryOperand<V>;
