import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex } from '../common/format';
import { UserError } from '../common/user-error';
import { completions, runConsoleLine } from '../debugger/console-commands';
import { SCOPES } from '../debugger/inspect/scopes';
import type { Variable } from '../debugger/inspect/variable';
import type { Arguments } from './arguments';
import type { Client, Handlers } from './client';
import { dataBreakpointInfo } from './data-breakpoint-info';

/** Without this type, VS Code paints a value a grey that can hardly be read. */
const VALUE_TYPE = 'number';

const reference = (address?: number): string | undefined =>
  address === undefined ? undefined : hex(address);

/** Scopes, variables and expressions. */
export class VariableRequests {
  /** A variables reference is an index here, plus one: the scope, and the names that lead down from it. */
  private readonly paths: string[][] = SCOPES.map(({ name }) => [name]);
  private readonly references = new Map<string, number>();

  readonly handlers: Handlers = {
    scopes: () => ({
      scopes: SCOPES.map(({ name }, index): DebugProtocol.Scope => ({
        name,
        variablesReference: index + 1,
        expensive: false,
        presentationHint: index === 0 ? 'registers' : undefined,
      })),
    }),
    variables: (args) => {
      const path = this.pathOf(args);
      return { variables: this.childrenOf(path).map((variable) => this.toProtocol(variable, path)) };
    },
    setVariable: (args) => {
      const { expression, name } = this.named(args);
      if (!expression) throw new UserError(`${name} cannot be set.`);
      this.assign(expression, args.string('value'));
      const { value, variablesReference } = this.toProtocol(this.named(args), this.pathOf(args));
      return { value, variablesReference };
    },
    setExpression: (args) => {
      this.assign(args.string('expression'), args.string('value'));
      return { value: this.client.run.evaluate(args.string('expression')).text };
    },
    evaluate: (args) => this.evaluate(args),
    completions: (args) => {
      const before = args.string('text').slice(0, Math.max(0, this.client.columnFrom(args) - 1));
      const [typed = ''] = /[\w.]*$/.exec(before) ?? [];
      const types = { command: 'function', register: 'variable', symbol: 'field', keyword: 'keyword' };
      const targets = completions(this.client.run, before.trim() === typed)
        .filter(({ kind }) => kind === 'register' || !before.endsWith(`%${typed}`))
        .filter(({ label }) => label.toLowerCase().startsWith(typed.toLowerCase()))
        .map(({ label, kind, detail }) => ({ label, detail, type: types[kind], length: typed.length }));
      return { targets };
    },
    dataBreakpointInfo: (args) =>
      dataBreakpointInfo(
        this.client.run,
        args,
        args.integer('variablesReference', 0) ? this.named(args) : undefined,
      ),
  };

  constructor(private readonly client: Client) {}

  private evaluate(args: Arguments): DebugProtocol.EvaluateResponse['body'] {
    const { run } = this.client;
    const expression = args.string('expression');
    const answer = args.raw.context === 'repl' ? runConsoleLine(run, expression) : undefined;
    if (answer !== undefined) return { result: answer, variablesReference: 0 };
    const place =
      args.object('source').has('path') && args.has('line') ? this.client.placeFrom(args) : undefined;
    const { text, address } = run.evaluate(expression, place);
    const result = args.raw.context === 'hover' ? text.replaceAll(' · ', '\n') : text;
    return { result, type: VALUE_TYPE, variablesReference: 0, memoryReference: reference(address) };
  }

  private assign(target: string, value: string): void {
    const { run } = this.client;
    // The editor offers the shown text for editing, so what follows the number may still be there.
    const [, number] = /^\s*(0x[\da-f]+|\d+)\s+(?:[a-z[\xb7]|\(\d|<[\w.])/i.exec(value) ?? [];
    run.edits.assign(run.compile(target), run.compile(number ?? value).read());
  }

  private pathOf(args: Arguments): string[] {
    return this.paths[args.integerWithin('variablesReference', 1, this.paths.length) - 1];
  }

  private childrenOf([scope, ...names]: string[]): Variable[] {
    return names.reduce(
      (variables, name) => variables.find((each) => each.name === name)?.children?.() ?? [],
      SCOPES.find(({ name }) => name === scope)?.variables(this.client.run) ?? [],
    );
  }

  private named(args: Arguments): Variable {
    const name = args.string('name');
    const variable = this.childrenOf(this.pathOf(args)).find((each) => each.name === name);
    if (!variable) throw new UserError(`There is no variable called '${name}' here.`);
    return variable;
  }

  private toProtocol({ name, value, expression, address, children }: Variable, parent: string[]) {
    return {
      name,
      value,
      type: VALUE_TYPE,
      evaluateName: expression,
      memoryReference: reference(address),
      variablesReference: children ? this.referenceTo([...parent, name]) : 0,
      presentationHint: expression ? undefined : { attributes: ['readOnly'] },
    } satisfies DebugProtocol.Variable;
  }

  private referenceTo(path: string[]): number {
    const key = path.join('\n');
    const known = this.references.get(key) ?? this.paths.push(path);
    this.references.set(key, known);
    return known;
  }
}
