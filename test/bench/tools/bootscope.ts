import { ProtocolClient } from '@vscode/debugadapter-testsupport/lib/protocolClient';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { PassThrough } from 'node:stream';
import { BootscopeSession } from '../../../adapter/dap';
import { createNodeHost } from '../../../adapter/node/node-host';
import { CLI } from '../workloads';

const PATIENCE_MS = 120_000;
export const host = createNodeHost({ bundledDirectory: resolve('examples/bundled') });

/** An editor's side of the protocol. */
export class Editor extends ProtocolClient {
  output = '';

  constructor(fromAdapter, toAdapter, child) {
    super();
    this.child = child;
    this.connect(fromAdapter, toAdapter);
    this.on('output', ({ body }) => (this.output += body.output));
  }

  /** `bootscope dap` in a new process. */
  static cold() {
    const child = spawn(process.execPath, [CLI, 'dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
    return new Editor(child.stdout, child.stdin, child);
  }

  /** A new session in this process, as the extension makes one. */
  static inline() {
    const [fromAdapter, toAdapter] = [new PassThrough(), new PassThrough()];
    const session = new BootscopeSession({ host });
    session.setRunAsServer(true);
    session.start(toAdapter, fromAdapter);
    return new Editor(fromAdapter, toAdapter);
  }

  async launch(attributes) {
    const initialized = once(this, 'initialized');
    const stopped = this.nextStop();
    await this.send('initialize', { adapterID: 'bootscope', pathFormat: 'path' });
    const configured = initialized.then(() => this.send('configurationDone', {}));
    await Promise.all([this.send('launch', attributes), configured]);
    this.threadId = (await stopped).threadId;
  }

  async nextStop() {
    const [event] = await once(this, 'stopped', { signal: AbortSignal.timeout(PATIENCE_MS) });
    return event.body;
  }

  request(command) {
    return this.send(command, { threadId: this.threadId });
  }

  /** Sends a request that ends in a stop, and waits for that. */
  async move(command) {
    const [stop] = await Promise.all([this.nextStop(), this.request(command)]);
    return stop;
  }

  async breakAt(name, condition) {
    const { body } = await this.send('setFunctionBreakpoints', { breakpoints: [{ name, condition }] });
    if (!body.breakpoints[0].verified)
      throw new Error(`no breakpoint at ${name}: ${body.breakpoints[0].message}`);
  }

  async evaluate(expression) {
    return parseInt((await this.send('evaluate', { expression, context: 'watch' })).body.result, 16);
  }

  residentMegabytes() {
    return (Number(execFileSync('ps', ['-o', 'rss=', '-p', String(this.child.pid)])) * 1024) / 1e6;
  }

  async close() {
    if (!this.child) return void (await this.send('disconnect', {}));
    if (this.child.kill('SIGKILL')) await once(this.child, 'close');
  }
}
