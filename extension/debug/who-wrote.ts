import * as vscode from 'vscode';
import { toCursor } from '../common/locations';
import type { Services } from '../common/services';
import { evaluatableAt } from '../language/evaluatable';
import type { BuildCache } from '../project/build-cache';
import { cExpressionRange, COMPILED_LANGUAGES } from './c-values';

/** What the Variables view passes to a command in its menu. */
interface VariableContext {
  container?: { variablesReference?: number };
  variable?: { name?: string; evaluateName?: string };
}

export function registerWhoWrote({ context, runs }: Services, builds: BuildCache): void {
  const whoWrote = async (clicked?: VariableContext) => {
    const debugSession = runs.current?.debugSession;
    if (!debugSession) return;
    const expression =
      clicked?.variable?.evaluateName ??
      selectedExpression(builds) ??
      (await vscode.window.showInputBox({
        title: 'Who Wrote This?',
        prompt: 'A variable, a register, a symbol or an address',
        placeHolder: 'p->count, %si, 0x900 or 4(%si)',
      }));
    if (!expression) return;
    const item = vscode.debug.activeStackItem;
    const args = {
      expression,
      frameId: item instanceof vscode.DebugStackFrame ? item.frameId : undefined,
      variablesReference: clicked?.container?.variablesReference,
      name: clicked?.variable?.name,
    };
    // The adapter has the editor show a failure; letting it through would show it twice.
    await debugSession.customRequest('whoWrote', args).then(undefined, () => undefined);
  };
  context.subscriptions.push(vscode.commands.registerCommand('bootscope.whoWrote', whoWrote));
}

function selectedExpression(builds: BuildCache): string | undefined {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return undefined;
  const { document, selection } = editor;
  if (!selection.isEmpty) return document.getText(selection).trim();
  if (COMPILED_LANGUAGES.includes(document.languageId)) {
    const range = cExpressionRange(document, selection.active);
    return range && document.getText(range);
  }
  const program = builds.programFor(document);
  return program && evaluatableAt(program, toCursor(document, selection.active))?.text;
}
