import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { CheckOptions, Finding, ProfileResult } from '../../adapter/check';
import { errorMessage } from '../../adapter/common/format';
import { pathKey } from '../../adapter/common/paths';
import type { Checker, CheckResult } from './checker';
import { type CountsByTest, LineCoverage } from './coverage';
import { debugOn } from './debugging';
import { explain, locationOf } from './presentation';

const faultsOn = ({ report }: CheckResult, bios: string): Finding[] =>
  report.findings.filter(({ severity, profiles }) => severity !== 'note' && profiles.includes(bios));

const childrenOf = (items: vscode.TestItemCollection): vscode.TestItem[] =>
  [...items].map(([, item]) => item);
const pathOf = (item: vscode.TestItem): string => (item.parent ?? item).uri?.fsPath ?? '';

/** The Testing view: each program is a suite, and each BIOS profile a test of it. */
export class TestView implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController('bootscope', 'BIOS Profiles');

  constructor(private readonly checker: Checker) {
    const { controller } = this;
    const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
    controller.resolveHandler = async (item) => item && this.listProfiles(item);
    controller.createRunProfile('Check', Run, (request, token) => this.runRequest(request, token), true);
    controller.createRunProfile('Debug', Debug, (request, token) => this.debug(request, token), true);
    const coverage = controller.createRunProfile(
      'Coverage',
      Coverage,
      (request, token) => this.runRequest(request, token),
      true,
    );
    const details = (file: vscode.FileCoverage, test?: vscode.TestItem) =>
      Promise.resolve(file instanceof LineCoverage ? file.details(test) : []);
    coverage.loadDetailedCoverage = (_run, file) => details(file);
    coverage.loadDetailedCoverageForTest = (_run, file, test) => details(file, test);
  }

  dispose(): void {
    this.controller.dispose();
  }

  add(path: string): vscode.TestItem {
    let item = this.controller.items.get(pathKey(path));
    if (!item) {
      item = this.controller.createTestItem(pathKey(path), basename(path), vscode.Uri.file(path));
      item.canResolveChildren = true;
      this.controller.items.add(item);
    }
    return item;
  }

  remove(path: string): void {
    this.controller.items.delete(pathKey(path));
  }

  markOutdated(path: string): void {
    const item = this.controller.items.get(pathKey(path));
    if (item) this.controller.invalidateTestResults(item);
  }

  /** Shows a check that was started elsewhere. */
  show(result: CheckResult): void {
    const program = this.add(result.path);
    const request = new vscode.TestRunRequest([program]);
    const run = this.controller.createTestRun(request, undefined, false);
    this.report(run, request, program, result);
    run.end();
  }

  private async listProfiles(program: vscode.TestItem): Promise<void> {
    try {
      this.setProfiles(program, await this.checker.profilesOf(pathOf(program)));
    } catch (error) {
      program.error = errorMessage(error);
    }
  }

  private setProfiles(program: vscode.TestItem, profiles: { name: string; description: string }[]): void {
    program.error = undefined;
    program.children.replace(
      profiles.map(({ name, description }, index) => {
        const item = program.children.get(name) ?? this.controller.createTestItem(name, name, program.uri);
        item.description = description;
        item.sortText = String(index).padStart(3, '0');
        return item;
      }),
    );
  }

  private async runRequest(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request, undefined, false);
    const counts: CountsByTest = new Map();
    for (const program of this.programsOf(request)) {
      if (token.isCancellationRequested) break;
      const onProfile: CheckOptions['onProfile'] = (name) => {
        const item = program.children.get(name);
        if (item && isRequested(item, request)) run.started(item);
      };
      try {
        // The profiles are judged against each other, so all of them run whichever were asked for.
        const result = await this.checker.check(pathOf(program), token, { onProfile });
        for (const [item, { coverage }] of result ? this.report(run, request, program, result) : [])
          counts.set(item, coverage);
      } catch (error) {
        run.errored(program, new vscode.TestMessage(errorMessage(error)));
      }
    }
    if (request.profile?.kind === vscode.TestRunProfileKind.Coverage) {
      for (const file of LineCoverage.ofEachFile(counts)) run.addCoverage(file);
    }
    run.end();
  }

  private report(
    run: vscode.TestRun,
    request: vscode.TestRunRequest,
    program: vscode.TestItem,
    result: CheckResult,
  ): Map<vscode.TestItem, ProfileResult> {
    const { report } = result;
    this.setProfiles(program, report.profiles);
    const reported = new Map<vscode.TestItem, ProfileResult>();
    for (const profile of report.profiles) {
      const item = program.children.get(profile.name);
      if (!item || !isRequested(item, request)) continue;
      reported.set(item, profile);
      const messages = faultsOn(result, profile.name).map((finding) => {
        const message = new vscode.TestMessage(`${finding.code}: ${explain(finding, report)}`);
        message.location = locationOf(finding);
        return message;
      });
      const screen = profile.screen.map((row) => `    ${row}`);
      run.appendOutput(
        `${[`${profile.name}: ${profile.outcome}`, ...screen].join('\r\n')}\r\n`,
        undefined,
        item,
      );
      if (messages.length > 0) run.failed(item, messages);
      else if (profile.instructions === 0) run.skipped(item);
      else run.passed(item);
    }
    return reported;
  }

  /** Stops on the gravest finding of the profile, or of the program; with none, at the entry. */
  private async debug(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const item = request.include?.at(0) ?? this.programsOf(request).at(0);
    if (!item) return;
    try {
      const result = await this.checker.check(pathOf(item), token);
      if (!result) return;
      const { findings, profiles } = result.report;
      const worst = findings.find(({ severity }) => severity !== 'note');
      const bios = item.parent ? item.id : (worst?.profiles[0] ?? profiles[0].name);
      await debugOn(
        result,
        bios,
        findings.find((finding) => finding.profiles.includes(bios)),
      );
    } catch (error) {
      void vscode.window.showErrorMessage(errorMessage(error));
    }
  }

  private programsOf({ include, exclude }: vscode.TestRunRequest): vscode.TestItem[] {
    const programs = new Set(
      (include ?? childrenOf(this.controller.items)).map((item) => item.parent ?? item),
    );
    return [...programs].filter((program) => !exclude?.includes(program));
  }
}

function isRequested(item: vscode.TestItem, { include, exclude }: vscode.TestRunRequest): boolean {
  const isIncluded = include?.some((each) => each === item || each === item.parent) ?? true;
  return isIncluded && !exclude?.includes(item);
}
