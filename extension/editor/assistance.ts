import * as vscode from 'vscode';
import { rangeOnLine, SOURCE_FILES, toCursor } from '../common/locations';
import { type Completion, completionsAt } from '../language/completion';
import { evaluatableAt } from '../language/evaluatable';
import { hoverAt } from '../language/hover';
import type { BuildCache } from '../project/build-cache';

const ICONS: Record<Completion['kind'], vscode.CompletionItemKind> = {
  mnemonic: vscode.CompletionItemKind.Keyword,
  directive: vscode.CompletionItemKind.Keyword,
  keyword: vscode.CompletionItemKind.Keyword,
  register: vscode.CompletionItemKind.Variable,
  label: vscode.CompletionItemKind.Function,
  constant: vscode.CompletionItemKind.Constant,
  define: vscode.CompletionItemKind.Constant,
  macro: vscode.CompletionItemKind.Method,
};

/** Hovers, with and without a running program, and completion. */
export function registerAssistance(builds: BuildCache): vscode.Disposable[] {
  const provideHover = (document: vscode.TextDocument, position: vscode.Position) => {
    const program = builds.programFor(document);
    const hover = program && hoverAt(program, toCursor(document, position));
    if (!hover) return undefined;
    const sections = hover.sections.map((section) => new vscode.MarkdownString(section));
    return new vscode.Hover(sections, rangeOnLine(position.line, hover.word));
  };

  const provideEvaluatableExpression = (document: vscode.TextDocument, position: vscode.Position) => {
    const program = builds.programFor(document);
    const found = program && evaluatableAt(program, toCursor(document, position));
    return found && new vscode.EvaluatableExpression(rangeOnLine(position.line, found), found.text);
  };

  const provideCompletionItems = (document: vscode.TextDocument, position: vscode.Position) => {
    const program = builds.programFor(document);
    if (!program) return undefined;
    const { start, items } = completionsAt(program, toCursor(document, position));
    const range = rangeOnLine(position.line, { start, end: position.character });
    return items.map(({ label, kind, detail, documentation }) => {
      const item = new vscode.CompletionItem({ label, description: detail }, ICONS[kind]);
      item.range = range;
      item.documentation = documentation && new vscode.MarkdownString(documentation);
      return item;
    });
  };

  return [
    vscode.languages.registerHoverProvider(SOURCE_FILES, { provideHover }),
    vscode.languages.registerEvaluatableExpressionProvider(SOURCE_FILES, { provideEvaluatableExpression }),
    vscode.languages.registerCompletionItemProvider(SOURCE_FILES, { provideCompletionItems }, '%', '.'),
  ];
}
