import * as vscode from 'vscode';
import { type CheckReport, describeProfiles, type Finding } from '../../adapter/check';
import { hex } from '../../adapter/common/format';

/** The statement without its comment, as far as the open document shows; else the rest of the line. */
export function locationOf({ file, line, column = 1 }: Finding): vscode.Location {
  const uri = vscode.Uri.file(file);
  if (line === undefined) return new vscode.Location(uri, new vscode.Position(0, 0));
  const document = vscode.workspace.textDocuments.find((each) => each.uri.fsPath === uri.fsPath);
  const text = document && line <= document.lineCount ? document.lineAt(line - 1).text : undefined;
  const length = text?.slice(column - 1).search(/\s*(#|\/[/*]|;|$)/) ?? Number.MAX_SAFE_INTEGER / 2;
  return new vscode.Location(uri, new vscode.Range(line - 1, column - 1, line - 1, column - 1 + length));
}

export function explain(finding: Finding, report: CheckReport): string {
  return [
    `${finding.line === undefined ? `At ${hex(finding.address)}: ` : ''}${finding.function ? `In ${finding.function}: ` : ''}${finding.message}`,
    `Seen on ${describeProfiles(finding, report.profiles)}. Happens on ${finding.machines}.`,
    `Fix: ${finding.fix}`,
  ].join('\n');
}
