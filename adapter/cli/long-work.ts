import type { Terminal } from './context';

export interface LongWork {
  /** Aborted by Ctrl+C. */
  signal: AbortSignal;
  showProgress(text: string): void;
}

/** While `work` lasts, it has a progress line, and Ctrl+C asks it to stop instead of ending the process. */
export async function asLongWork<T>(terminal: Terminal, work: (means: LongWork) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const unsubscribe = terminal.onInterrupt?.(() => controller.abort());
  try {
    return await work({
      signal: controller.signal,
      showProgress: (text) => terminal.progress?.show(`${text}. Ctrl+C stops.`),
    });
  } finally {
    unsubscribe?.();
    terminal.progress?.clear();
  }
}
