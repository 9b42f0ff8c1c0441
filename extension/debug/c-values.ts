import * as vscode from 'vscode';
import { isSamePath } from '../../adapter/common/paths';
import { filePath } from '../common/documents';
import type { ActiveRun, Services } from '../common/services';
import { cExpressionAt } from '../language/c-evaluatable';

export const COMPILED_LANGUAGES = ['c', 'cpp', 'rust'];

export function cExpressionRange(document: vscode.TextDocument, { line, character }: vscode.Position) {
  const found = cExpressionAt(document.lineAt(line).text, character);
  return found && new vscode.Range(line, found.start, line, found.end);
}

function inlineValues({ run, session }: ActiveRun, document: vscode.TextDocument, frameId: number) {
  if (run.running) return [];
  const { sources } = session;
  const file = sources.launchedPath(filePath(document.uri));
  sources.refreshIfStale();
  return run
    .evaluator(frameId - 1)
    .declaredValues()
    .filter((value) => isSamePath(value.file, file) && sources.textBeforeEdit(value) === undefined)
    .map((value) => {
      const { range } = document.lineAt(Math.min(sources.toClient(value).line, document.lineCount) - 1);
      return new vscode.InlineValueText(range, value.text);
    });
}

function registerProviders(active: ActiveRun): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.languages.registerEvaluatableExpressionProvider(COMPILED_LANGUAGES, {
      provideEvaluatableExpression(document, position) {
        const range = cExpressionRange(document, position);
        return range && new vscode.EvaluatableExpression(range);
      },
    }),
    vscode.languages.registerInlineValuesProvider(COMPILED_LANGUAGES, {
      provideInlineValues: (document, _viewport, { frameId }) => inlineValues(active, document, frameId),
    }),
  );
}

/** Hovers and inline values. A provider serves every debugger, so ours are there only while our session is active. */
export function registerCValues({ context, runs }: Services): void {
  let providers: vscode.Disposable | undefined;
  const follow = (): void => {
    const active = runs.current;
    const isOurs = active !== undefined && vscode.debug.activeDebugSession?.id === active.debugSession.id;
    providers?.dispose();
    providers = isOurs ? registerProviders(active) : undefined;
  };
  context.subscriptions.push(
    runs.onDidChangeCurrent(follow),
    vscode.debug.onDidChangeActiveDebugSession(follow),
    new vscode.Disposable(() => void providers?.dispose()),
  );
}
