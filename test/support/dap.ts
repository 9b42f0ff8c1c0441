import { onTestFinished } from 'vitest';
import { BootscopeSession } from '../../adapter/dap';
import { testHost } from './launch';

/** A protocol client for an in-process session, as VS Code runs it. */
export function connect(options = {}, Session = BootscopeSession) {
  const session = new Session({ host: testHost, ...options });
  const messages = [];
  let waiting = [];
  let seq = 0;
  session.onDidSendMessage((message) => {
    const copy = JSON.parse(JSON.stringify(message));
    messages.push(copy);
    waiting = waiting.filter(({ test, resolve }) => !(test(copy) && (resolve(copy), true)));
  });
  onTestFinished(() => session.dispose());
  const next = (test) => new Promise((resolve) => waiting.push({ test, resolve }));

  const client = {
    session,
    messages,
    event: (name, test = () => true) => next(({ event, body }) => event === name && test(body)),
    send(command, args) {
      const request = { seq: ++seq, type: 'request', command, arguments: args };
      const response = next((message) => message.request_seq === request.seq);
      messages.push(request);
      session.handleMessage(request);
      return response;
    },
    async request(command, args) {
      const { success, message, body } = await client.send(command, args);
      if (!success) throw new Error(message);
      return body;
    },
    /** Sends a request and gives the stop that it leads to. */
    async move(command, args = { threadId: 1 }) {
      const stopped = client.event('stopped');
      await client.request(command, args);
      return (await stopped).body;
    },
    async launch(attributes) {
      await client.request('initialize', { adapterID: 'bootscope' });
      await client.request('launch', attributes);
      return client.move('configurationDone', {});
    },
    frames: async () => (await client.request('stackTrace', { threadId: 1 })).stackFrames,
    evaluate: async (expression, more) => (await client.request('evaluate', { expression, ...more })).result,
    async variables(...path) {
      let list = (await client.request('scopes', { frameId: 1 })).scopes;
      let variablesReference;
      for (const name of path) {
        ({ variablesReference } = list.find((each) => each.name === name));
        list = (await client.request('variables', { variablesReference })).variables;
      }
      return {
        variablesReference,
        list,
        values: Object.fromEntries(list.map((each) => [each.name, each.value])),
      };
    },
    output: () => messages.flatMap(({ event, body }) => (event === 'output' ? body.output : [])).join(''),
  };
  return client;
}

/** One line a message, with paths cut to their last part. */
export function transcript(messages) {
  const shorten = (key, value) => (key === 'path' ? value.split(/[\\/]/).at(-1) : value);
  const lines = messages.map(({ type, command, event, arguments: args, body, success, message }) => {
    if (type === 'request') return `-> ${command} ${JSON.stringify(args, shorten)}`;
    if (success === false) return `<- ${command} failed: ${message}`;
    return `<- ${type === 'event' ? `(${event})` : command} ${JSON.stringify(body, shorten) ?? ''}`.trimEnd();
  });
  return `${lines.join('\n')}\n`;
}
