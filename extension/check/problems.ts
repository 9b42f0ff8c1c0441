import * as vscode from 'vscode';
import { type Finding, silencingEdit } from '../../adapter/check';
import { isSamePath } from '../../adapter/common/paths';
import { SOURCE_FILES, toLocation } from '../common/locations';
import type { Checker, CheckResult } from './checker';
import { DEBUG_FINDING } from './debugging';
import { explain, locationOf } from './presentation';

const SEVERITIES = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  note: vscode.DiagnosticSeverity.Information,
};

/** Shows the findings in Problems, each with quick fixes to debug it and to silence it. */
export function registerFindingProblems(checker: Checker): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('bootscope-check');
  const all = () =>
    checker.results.flatMap((result) => result.report.findings.map((finding) => ({ result, finding })));
  const publish = () => {
    collection.clear();
    collection.set(
      all().map(({ result, finding }) => [vscode.Uri.file(finding.file), [toDiagnostic(finding, result)]]),
    );
  };
  const provideCodeActions = (document: vscode.TextDocument, { start, end }: vscode.Range) =>
    all()
      .filter(
        ({ finding: { file, line = 0 } }) =>
          isSamePath(file, document.uri.fsPath) && line > start.line && line <= end.line + 1,
      )
      .flatMap(({ result, finding }) => actionsFor(finding, result, document));
  return vscode.Disposable.from(
    collection,
    checker.onDidChange(publish),
    vscode.languages.registerCodeActionsProvider(
      SOURCE_FILES,
      { provideCodeActions },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
  );
}

function toDiagnostic(finding: Finding, { report }: CheckResult): vscode.Diagnostic {
  const diagnostic = new vscode.Diagnostic(
    locationOf(finding).range,
    explain(finding, report),
    SEVERITIES[finding.severity],
  );
  diagnostic.source = 'bootscope';
  diagnostic.code = finding.code;
  diagnostic.relatedInformation = finding.expandedFrom.map(
    ({ macro, location }) =>
      new vscode.DiagnosticRelatedInformation(toLocation(location), `In this call of ${macro}`),
  );
  return diagnostic;
}

function actionsFor(
  finding: Finding,
  result: CheckResult,
  document: vscode.TextDocument,
): vscode.CodeAction[] {
  const { code, profiles, line = 1 } = finding;
  const debug = new vscode.CodeAction(`Debug ${code} on ${profiles[0]}`, vscode.CodeActionKind.QuickFix);
  debug.command = { command: DEBUG_FINDING, title: debug.title, arguments: [result.path, finding] };

  debug.diagnostics = [toDiagnostic(finding, result)];
  const comment = silencingEdit(
    document.lineAt(line - 1).text,
    code,
    finding.function ? 'c' : finding.syntax,
  );
  if (!comment) return [debug];

  const silence = new vscode.CodeAction(`Silence ${code} on this line`, vscode.CodeActionKind.QuickFix);
  silence.edit = new vscode.WorkspaceEdit();
  silence.edit.insert(document.uri, new vscode.Position(line - 1, comment.position), comment.text);
  silence.diagnostics = debug.diagnostics;
  return [debug, silence];
}
