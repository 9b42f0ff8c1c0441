import * as vscode from 'vscode';
import type { Services } from '../common/services';
import { cExpressionAt } from '../language/c-evaluatable';

export const COMPILED_LANGUAGES = ['c', 'cpp', 'rust'];

export function cExpressionRange(document: vscode.TextDocument, { line, character }: vscode.Position) {
  const found = cExpressionAt(document.lineAt(line).text, character);
  return found && new vscode.Range(line, found.start, line, found.end);
}

/** A provider serves every debugger, so ours is there only while one of our sessions is the active one. */
export function registerCHover({ context, runs }: Services): void {
  const provideEvaluatableExpression = (document: vscode.TextDocument, position: vscode.Position) => {
    const range = cExpressionRange(document, position);
    return range && new vscode.EvaluatableExpression(range);
  };
  let registration: vscode.Disposable | undefined;
  const follow = (): void => {
    registration?.dispose();
    registration =
      runs.current && vscode.debug.activeDebugSession?.id === runs.current.debugSession.id
        ? vscode.languages.registerEvaluatableExpressionProvider(COMPILED_LANGUAGES, {
            provideEvaluatableExpression,
          })
        : undefined;
  };
  context.subscriptions.push(
    runs.onDidChangeCurrent(follow),
    vscode.debug.onDidChangeActiveDebugSession(follow),
    {
      dispose: () => registration?.dispose(),
    },
  );
}
