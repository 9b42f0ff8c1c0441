import * as vscode from 'vscode';

/** An on-or-off setting under `bootscope.`, with the command that flips it. */
export class Toggle implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly setting: string,
    command: string,
    onChange: () => void,
  ) {
    this.subscriptions = vscode.Disposable.from(
      vscode.commands.registerCommand(command, () => this.flip()),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration(`bootscope.${setting}`)) onChange();
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  get isOn(): boolean {
    return vscode.workspace.getConfiguration('bootscope').get(this.setting) === true;
  }

  private flip(): Thenable<void> {
    const settings = vscode.workspace.getConfiguration('bootscope');
    // A value in the workspace would hide a change to the user's.
    const isGlobal = settings.inspect(this.setting)?.workspaceValue === undefined;
    return settings.update(this.setting, !this.isOn, isGlobal);
  }
}
