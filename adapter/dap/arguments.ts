import { UserError } from '../common/user-error';
import { ADDRESS_SPACE } from '../x86/linear-memory';

/** A request's arguments, or an object within them. Any client may be at the other end, so all is checked. */
export class Arguments {
  readonly raw: Record<string, unknown>;

  constructor(raw: unknown) {
    this.raw = typeof raw === 'object' && raw !== null ? (raw as Record<string, unknown>) : {};
  }

  string(name: string): string {
    return required(name, this.optionalString(name));
  }

  optionalString(name: string): string | undefined {
    const value = this.raw[name] ?? undefined;
    if (value === undefined || typeof value === 'string') return value;
    throw new UserError(`The argument '${name}' must be a string.`);
  }

  integer(name: string, fallback?: number): number {
    const value = required(name, this.raw[name] ?? fallback);
    if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
    throw new UserError(`The argument '${name}' must be a whole number.`);
  }

  integerWithin(name: string, lowest: number, highest: number, fallback?: number): number {
    const value = this.integer(name, fallback);
    if (value >= lowest && value <= highest) return value;
    throw new UserError(`The argument '${name}' must be from ${lowest} to ${highest}.`);
  }

  /** A memory reference, plus the argument `offset`. */
  address(name: string): number {
    const text = this.string(name);
    if (!/^(0x[\da-f]{1,9}|-?\d{1,10})$/i.test(text)) throw new UserError(`'${text}' is not an address.`);
    return Number(text) + this.integerWithin('offset', -ADDRESS_SPACE, ADDRESS_SPACE, 0);
  }

  base64(name: string): Uint8Array {
    const text = this.string(name);
    try {
      return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    } catch {
      throw new UserError(`The argument '${name}' must be base64.`);
    }
  }

  flag(name: string): boolean {
    return this.raw[name] === true;
  }

  has(name: string): boolean {
    return (this.raw[name] ?? undefined) !== undefined;
  }

  object(name: string): Arguments {
    return new Arguments(this.raw[name]);
  }

  list(name: string): unknown[] {
    const value = this.raw[name] ?? [];
    if (Array.isArray(value)) return value;
    throw new UserError(`The argument '${name}' must be a list.`);
  }

  objects(name: string): Arguments[] {
    return this.list(name).map((item) => new Arguments(item));
  }
}

function required<T>(name: string, value: T | undefined): T {
  if (value === undefined) throw new UserError(`The argument '${name}' is missing.`);
  return value;
}
