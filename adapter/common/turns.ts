/** Resolves once the host has seen to whatever was waiting: messages, timers and keys. */
export function letOthersRun(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
