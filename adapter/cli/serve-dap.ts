import type { Host } from '../launch';
import { BuildingSession } from '../node/building-session';

/** Speaks the protocol on standard input and output, until the client disconnects or goes away. */
export function serveDap(host: Host): void {
  const session = new BuildingSession({ host });
  session.on('disconnected', () => process.stdin.destroy());
  session.start(process.stdin, process.stdout);
}
