import * as vscode from 'vscode';
import { pathKey } from '../../adapter/common/paths';
import type { Diagnostic } from '../../assembler';
import { pathOf, uriOf } from '../common/documents';
import { toLocation, toRange } from '../common/locations';
import type { LaunchProblems } from '../common/services';
import type { BuildCache, Outcome } from '../project/build-cache';

const SEVERITIES = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  note: vscode.DiagnosticSeverity.Information,
};

/** Keeps the Problems view in step with the open sources, and with the last F5 that failed. */
export class Problems implements LaunchProblems, vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection('bootscope');
  private readonly subscriptions: vscode.Disposable[];
  private fromLaunch: Diagnostic[] = [];

  constructor(private readonly builds: BuildCache) {
    this.subscriptions = [
      this.collection,
      builds.onDidSettle(() => this.publish()),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (pathOf(document) && contentChanges.length > 0) this.setLaunchDiagnostics([]);
      }),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  setLaunchDiagnostics(diagnostics: Diagnostic[]): void {
    if (diagnostics.length === 0 && this.fromLaunch.length === 0) return;
    this.fromLaunch = diagnostics;
    this.publish();
  }

  private publish(): void {
    const all = [...this.builds.openOutcomes().flatMap(diagnosticsOf), ...this.fromLaunch];
    const distinct = new Map(
      all.map((item) => [
        [pathKey(item.span.file), item.span.line, item.span.column, item.message].join(),
        item,
      ]),
    );
    this.collection.clear();
    this.collection.set([...distinct.values()].map((item) => [uriOf(item.span.file), [convert(item)]]));
  }
}

function diagnosticsOf(outcome: Outcome): Diagnostic[] {
  if (outcome.kind === 'built') return outcome.build.assembly.diagnostics;
  if (outcome.kind === 'foreign') return [];
  const span = { file: outcome.path, line: 1, column: 1, length: 0 };
  return [{ severity: 'error', message: `This file cannot be assembled. ${outcome.message}`, span }];
}

function convert({ span, message, severity, related }: Diagnostic): vscode.Diagnostic {
  const diagnostic = new vscode.Diagnostic(toRange(span), message, SEVERITIES[severity]);
  diagnostic.source = 'bootscope';
  diagnostic.relatedInformation = related?.map(
    (note) => new vscode.DiagnosticRelatedInformation(toLocation(note.location), note.message),
  );
  return diagnostic;
}
