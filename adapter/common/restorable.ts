/** State kept beside the machine that must travel in time with it. */
export interface Restorable<T = unknown> {
  save(): T;
  restore(state: T): void;
}
