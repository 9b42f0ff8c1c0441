import * as vscode from 'vscode';
import { detectSyntax, type Syntax } from '../../assembler';
import type { BuildCache, Outcome } from '../project/build-cache';

/** Our languages are named after the syntaxes. */
export const OWN_LANGUAGES: string[] = ['gas', 'nasm'] satisfies Syntax[];

/**
 * A file's name does not tell its language: NASM is found in `.s` files, and `frame.inc` would be plain text,
 * with no colours and no breakpoints. A file that another extension owns is left as it is.
 */
export function registerLanguageChoice(builds: BuildCache): vscode.Disposable[] {
  // Each syntax is applied once, so that a language picked by hand afterwards stays.
  const applied = new WeakMap<vscode.TextDocument, Syntax>();
  const choose = () => {
    for (const document of vscode.workspace.textDocuments) {
      const { languageId } = document;
      if (languageId !== 'plaintext' && !OWN_LANGUAGES.includes(languageId)) continue;
      const syntax = syntaxOf(builds.outcomeFor(document), document);
      if (!syntax || applied.get(document) === syntax) continue;
      applied.set(document, syntax);
      if (languageId !== syntax) void vscode.languages.setTextDocumentLanguage(document, syntax);
    }
  };
  return [builds.onDidSettle(choose)];
}

function syntaxOf(outcome: Outcome | undefined, document: vscode.TextDocument): Syntax | undefined {
  if (!outcome || outcome.kind === 'failed') return undefined;
  // A first line such as `cli` fits both, and must not overrule the choice made for a new buffer.
  if (document.isUntitled && !detectSyntax(document.getText())) return undefined;
  return outcome.kind === 'built' ? outcome.build.assembly.syntax : outcome.syntax;
}
