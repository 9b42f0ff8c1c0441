import type { Unsubscribe } from '../../emulator';

/** One kind of event, with its listeners. */
export class Signal<T = void> {
  private listeners: readonly ((value: T) => void)[] = [];

  on(listener: (value: T) => void): Unsubscribe {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  fire(value: T): void {
    for (const listener of this.listeners) listener(value);
  }
}
