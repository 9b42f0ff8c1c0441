import { basename } from 'node:path';
import * as vscode from 'vscode';
import { type CheckOptions, describeCuts, type Finding } from '../../adapter/check';
import { errorMessage, plural } from '../../adapter/common/format';
import { isSourcePath, LaunchError } from '../../adapter/launch';
import type { Services } from '../common/services';
import { Checker, type CheckResult } from './checker';
import { DEBUG_FINDING, debugOn } from './debugging';
import { registerFindingProblems } from './problems';
import { TestView } from './test-view';

export function registerCheck(services: Services): void {
  const { context, builds } = services;
  const checker = new Checker(services);
  // Made with its first test, since it puts the Testing view in the activity bar.
  let tests: TestView | undefined;
  const testView = () => (tests ??= new TestView(checker));

  const listAsTest = (editor?: vscode.TextEditor) => {
    const build = editor && builds.get(editor.document);
    if (build?.assembly.lines.find(({ kind }) => kind === 'code')?.bits === 16) testView().add(build.path);
  };
  const forget = (path: string) => {
    checker.forget(path);
    tests?.remove(path);
  };
  // A finding holds for one text only: while there are some, they follow the edits.
  const refresh = async (path: string) => {
    listAsTest(vscode.window.activeTextEditor);
    tests?.markOutdated(path);
    const { findings = [], silenced = [] } = checker.resultFor(path)?.report ?? {};
    if (findings.length + silenced.length === 0) return;
    // While the source does not assemble, its errors are shown, and the findings wait.
    const status = {
      location: vscode.ProgressLocation.Window,
      title: `Checking ${withoutLinks(basename(path))}`,
    };
    await vscode.window.withProgress(status, () => checker.check(path).catch(() => undefined));
  };

  context.subscriptions.push(
    checker,
    { dispose: () => tests?.dispose() },
    registerFindingProblems(checker),
    builds.onDidChange(refresh),
    vscode.window.onDidChangeActiveTextEditor(listAsTest),
    vscode.workspace.onDidDeleteFiles(({ files }) => files.forEach(({ fsPath }) => forget(fsPath))),
    vscode.workspace.onDidRenameFiles(({ files }) => files.forEach(({ oldUri }) => forget(oldUri.fsPath))),
    vscode.commands.registerCommand('bootscope.check', async (uri?: vscode.Uri) => {
      const result = await checkWithProgress(checker, programOf(uri, services));
      if (!result) return;
      testView().show(result);
      await announce(result);
    }),
    vscode.commands.registerCommand(DEBUG_FINDING, (path: string, finding: Finding) => {
      const result = checker.resultFor(path);
      return result && debugOn(result, finding.profiles[0], finding);
    }),
  );
  listAsTest(vscode.window.activeTextEditor);
}

/** For an included file, the program that includes it. */
function programOf(uri: vscode.Uri | undefined, { builds }: Services): string | undefined {
  const documents = uri
    ? vscode.workspace.textDocuments.filter((document) => document.uri.toString() === uri.toString())
    : [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].flatMap(
        (editor) => editor?.document ?? [],
      );
  for (const document of documents.filter((each) => each.uri.scheme === 'file')) {
    const path = builds.get(document)?.path ?? document.uri.fsPath;
    if (isSourcePath(path)) return path;
  }
  return uri?.scheme === 'file' ? uri.fsPath : undefined;
}

async function checkWithProgress(checker: Checker, path?: string): Promise<CheckResult | undefined> {
  if (path === undefined) {
    void vscode.window.showErrorMessage(
      'Bootscope has nothing to check. Open a .S or .s file that has been saved.',
    );
    return undefined;
  }
  const options = {
    location: vscode.ProgressLocation.Notification,
    title: `Checking ${withoutLinks(basename(path))}`,
    cancellable: true,
  };
  try {
    return await vscode.window.withProgress(options, (progress, token) => {
      let shown = 0;
      const onProgress: CheckOptions['onProgress'] = (profile, fraction) => {
        const percent = Math.floor(100 * fraction);
        if (percent > shown || fraction === 0)
          progress.report({ message: profile, increment: percent - shown });
        shown = percent;
      };
      return checker.check(path, token, { onProgress });
    });
  } catch (error) {
    if (error instanceof LaunchError && error.diagnostics.length > 0) await showProblems();
    void vscode.window.showErrorMessage(
      `${basename(path)} cannot be checked. ${withoutLinks(errorMessage(error))}`,
    );
    return undefined;
  }
}

async function announce({ path, report }: CheckResult): Promise<void> {
  if (report.findings.length > 0) await showProblems();
  const cuts = describeCuts(report.profiles, 'bootscope.check.maxInstructions');
  if (report.findings.some(({ severity }) => severity !== 'note')) {
    if (cuts) void vscode.window.showInformationMessage(cuts);
    return;
  }
  const notes = report.findings.length > 0 ? `, and ${plural(report.findings.length, 'note')}` : '';
  const profiles = plural(report.profiles.length, 'BIOS profile');
  void vscode.window.showInformationMessage(
    `${withoutLinks(basename(path))}: no faults on ${profiles}${notes}. ${cuts}`.trimEnd(),
  );
}

const showProblems = () => vscode.commands.executeCommand('workbench.panel.markers.view.focus');

/** A notification would make a command link of `[text](command:...)` in a source's message. */
const withoutLinks = (text: string): string => text.replaceAll('](', '] (');
