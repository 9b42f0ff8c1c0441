import * as vscode from 'vscode';
import type { LineCount } from '../../adapter/check';

export type CountsByTest = Map<vscode.TestItem, LineCount[]>;

/** One file's line coverage, over all the profiles that ran and for each of them. */
export class LineCoverage extends vscode.FileCoverage {
  constructor(
    private readonly file: string,
    private readonly counts: CountsByTest,
  ) {
    const statements = statementsOf(file, [...counts.values()].flat());
    const covered = statements.filter(({ executed }) => executed).length;
    const tests = [...counts]
      .filter(([, lines]) => lines.some((line) => line.file === file))
      .map(([test]) => test);
    super(
      vscode.Uri.file(file),
      new vscode.TestCoverageCount(covered, statements.length),
      undefined,
      undefined,
      tests,
    );
  }

  static ofEachFile(counts: CountsByTest): LineCoverage[] {
    const files = new Set([...counts.values()].flat().map(({ file }) => file));
    return [...files].map((file) => new LineCoverage(file, counts));
  }

  details(test?: vscode.TestItem): vscode.StatementCoverage[] {
    return statementsOf(this.file, test ? (this.counts.get(test) ?? []) : [...this.counts.values()].flat());
  }
}

function statementsOf(file: string, counts: LineCount[]): vscode.StatementCoverage[] {
  const totals = new Map<number, number>();
  for (const each of counts)
    if (each.file === file) totals.set(each.line, (totals.get(each.line) ?? 0) + each.count);
  return [...totals].map(
    ([line, count]) => new vscode.StatementCoverage(count, new vscode.Position(line - 1, 0)),
  );
}
