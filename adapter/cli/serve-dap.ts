import { BootscopeSession } from '../dap';
import type { Host } from '../launch';

/** Speaks the protocol on standard input and output, until the client disconnects or goes away. */
export function serveDap(host: Host): void {
  const session = new BootscopeSession({ host });
  session.on('disconnected', () => process.stdin.destroy());
  session.start(process.stdin, process.stdout);
}
