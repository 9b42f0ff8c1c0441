import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex } from '../common/format';
import { UserError } from '../common/user-error';
import { completions } from '../debugger/completions';
import { runConsoleLine, who, whoWroteData } from '../debugger/console-commands';
import { scopesOf } from '../debugger/inspect/scopes';
import type { Variable } from '../debugger/inspect/variable';
import type { Arguments } from './arguments';
import type { Client, Handlers } from './client';
import { dataBreakpointInfo } from './data-breakpoint-info';
import { rowNamed, type RowPath, rowsAt, VariableReferences } from './variable-references';

/** Without a type, VS Code paints a value a grey that can hardly be read. */
const VALUE_TYPE = 'number';
const COMPLETION_TYPES = { command: 'function', register: 'variable', symbol: 'field', keyword: 'keyword' };

const reference = (address?: number): string | undefined =>
  address === undefined ? undefined : hex(address);

/** A frame's id is its place in the call stack, counted from 1. Without one, the innermost is meant. */
const frameOf = (args: Arguments): number => Math.max(0, args.integer('frameId', 1) - 1);

/** Scopes, variables and expressions. */
export class VariableRequests {
  private readonly references = new VariableReferences();

  readonly handlers: Handlers = {
    scopes: (args) => ({
      scopes: scopesOf(this.client.run, frameOf(args)).map(
        ({ name, hint, isExpensive = false, isOfFrame }) => ({
          name,
          variablesReference: this.references.numberOf({
            frame: isOfFrame ? frameOf(args) : 0,
            root: { scope: name },
            names: [],
          }),
          expensive: isExpensive,
          presentationHint: hint,
        }),
      ) satisfies DebugProtocol.Scope[],
    }),
    variables: (args) => {
      const path = this.references.pathOf(args);
      return { variables: rowsAt(this.client.run, path, args).map((row) => this.toProtocol(row, path)) };
    },
    setVariable: (args) => {
      const path = this.references.pathOf(args);
      const { expression, data, name } = this.named(args);
      const target = data ?? expression;
      if (!target) throw new UserError(`${name} cannot be set.`);
      const evaluator = this.client.run.evaluator(path.frame);
      // The rows of the machine's own scopes are written in assembly, whatever the frame's language.
      evaluator.assign(
        typeof target === 'string' ? { assembly: this.client.run.compile(target) } : { data: target },
        args.string('value'),
      );
      const { value, type, variablesReference, indexedVariables } = this.toProtocol(this.named(args), path);
      return { value, variablesReference, indexedVariables, type: data && type };
    },
    setExpression: (args) => {
      const evaluator = this.client.run.evaluator(frameOf(args));
      evaluator.assign(evaluator.assignable(args.string('expression')), args.string('value'));
      const { result: value, type, variablesReference, indexedVariables } = this.valueOf(args);
      return type === VALUE_TYPE ? { value } : { value, type, variablesReference, indexedVariables };
    },
    evaluate: (args) => {
      const isTyped = args.raw.context === 'repl';
      const answer = isTyped
        ? runConsoleLine(this.client.run, args.string('expression'), frameOf(args))
        : undefined;
      return answer === undefined ? this.valueOf(args) : { result: answer, variablesReference: 0 };
    },
    completions: (args) => {
      const before = args.string('text').slice(0, Math.max(0, this.client.columnFrom(args) - 1));
      const { typed, items } = completions(this.client.run, before, frameOf(args));
      const length = typed.length;
      return {
        targets: items.map(({ label, kind, detail }) => ({
          label,
          detail,
          type: COMPLETION_TYPES[kind],
          length,
        })),
      };
    },
    dataBreakpointInfo: (args) =>
      dataBreakpointInfo(this.client.run.evaluator(frameOf(args)), args, this.namedIfAny(args)),
    /** Takes a row of the Variables view as `dataBreakpointInfo` does, or else an expression. */
    whoWrote: (args) => {
      const { run } = this.client;
      const row = this.namedIfAny(args);
      if (row?.data) whoWroteData(run, row.data, row.expression ?? row.name);
      else who(run, args.string('expression'), frameOf(args));
    },
  };

  constructor(private readonly client: Client) {}

  private valueOf(args: Arguments): DebugProtocol.EvaluateResponse['body'] {
    const [expression, frame] = [args.string('expression'), frameOf(args)];
    const place =
      args.object('source').has('path') && args.has('line') ? this.client.placeFrom(args) : undefined;
    const { text, address, row } = this.client.run.evaluator(frame, place).evaluate(expression);
    if (row)
      return { result: text, ...this.detailsOf(row, { frame, root: { expression, place }, names: [] }) };
    const result = args.raw.context === 'hover' ? text.replaceAll(' · ', '\n') : text;
    return { result, type: VALUE_TYPE, variablesReference: 0, memoryReference: reference(address) };
  }

  private named(args: Arguments): Variable {
    return rowNamed(this.client.run, this.references.pathOf(args), args.string('name'));
  }

  private namedIfAny(args: Arguments): Variable | undefined {
    return args.integer('variablesReference', 0) ? this.named(args) : undefined;
  }

  private toProtocol(row: Variable, parent: RowPath) {
    const { name, value, expression, data } = row;
    const isSettable = data
      ? data.place.pieces.every(({ kind }) => kind === 'memory' || kind === 'register')
      : expression !== undefined;
    return {
      name,
      value,
      evaluateName: expression,
      ...this.detailsOf(row, { ...parent, names: [...parent.names, name] }),
      presentationHint: isSettable ? undefined : { attributes: ['readOnly'] },
    } satisfies DebugProtocol.Variable;
  }

  private detailsOf({ type = VALUE_TYPE, address, children, elements }: Variable, path: RowPath) {
    return {
      type,
      memoryReference: reference(address),
      variablesReference: children || elements ? this.references.numberOf(path) : 0,
      indexedVariables: elements?.count,
    };
  }
}
