import * as vscode from 'vscode';
import { loadPage } from './page';
import type { Size, WebviewMessage } from './protocol';
import { stepsToGrow } from './room';

/** Of the view and of the editor tab alike, so that one context menu serves both. */
const VIEW_TYPE = 'bootscope.panels';
const HAS_GROWN_KEY = 'panels.hasGrown';
const { executeCommand, registerCommand } = vscode.commands;

type Location = 'below' | 'beside';
type Frame = vscode.WebviewView | vscode.WebviewPanel;

interface Listener {
  receive(message: WebviewMessage): void;
  visibilityChanged(): void;
  /** The page was closed, or is being replaced by one in another place. */
  pageGone(): void;
}

const settings = () => vscode.workspace.getConfiguration('bootscope.panels');

/** Where the panels' page is: in a view, which starts below the editor and can be dragged, or in an editor tab. */
export class Placement implements vscode.Disposable {
  private frame?: Frame;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly listener: Listener,
  ) {
    this.subscriptions = vscode.Disposable.from(
      vscode.window.registerWebviewViewProvider(
        VIEW_TYPE,
        { resolveWebviewView: (view) => this.adopt(view) },
        { webviewOptions: { retainContextWhenHidden: true } },
      ),
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (tab) => Promise.resolve(this.restore(tab)),
      }),
      registerCommand('bootscope.panels.moveBeside', () => this.moveTo('beside')),
      registerCommand('bootscope.panels.moveBelow', () => this.moveTo('below')),
      vscode.workspace.onDidChangeConfiguration((event) => {
        // The view goes by itself: the manifest ties it to the setting.
        if (event.affectsConfiguration('bootscope.panels') && this.location === 'below') this.tab?.dispose();
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  get isVisible(): boolean {
    return this.frame?.visible ?? false;
  }

  post(message: unknown): void {
    void this.frame?.webview.postMessage(message);
  }

  async open(preserveFocus: boolean): Promise<void> {
    if (this.location === 'below') return executeCommand(`${VIEW_TYPE}.focus`, { preserveFocus });
    if (this.tab) return this.tab.reveal(undefined, preserveFocus);
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
    this.adopt(
      vscode.window.createWebviewPanel(VIEW_TYPE, 'Bootscope', place, { retainContextWhenHidden: true }),
    );
  }

  /** Only the first time that the view opens: after that, its size is the user's choice. */
  async makeRoom(size: Size): Promise<void> {
    const { globalState } = this.context;
    if (this.tab || globalState.get(HAS_GROWN_KEY)) return;
    void globalState.update(HAS_GROWN_KEY, true);
    for (let step = stepsToGrow(size); step > 0; step--) {
      await executeCommand('workbench.action.decreaseViewHeight');
    }
  }

  private get location(): Location {
    return settings().get('location') === 'beside' ? 'beside' : 'below';
  }

  private get tab(): vscode.WebviewPanel | undefined {
    return this.frame && 'reveal' in this.frame ? this.frame : undefined;
  }

  private async moveTo(location: Location): Promise<void> {
    // A value in the workspace would hide a change to the user's.
    const isGlobal = settings().inspect('location')?.workspaceValue === undefined;
    await settings().update('location', location, isGlobal);
    await this.open(true);
  }

  /** Takes a tab that the editor brought back after a reload. */
  private restore(tab: vscode.WebviewPanel): void {
    if (this.tab || this.location === 'below') tab.dispose();
    else this.adopt(tab);
  }

  private adopt(frame: Frame): void {
    const { listener, context } = this;
    if (this.frame) listener.pageGone();
    this.frame = frame;
    if ('reveal' in frame) {
      frame.iconPath = vscode.Uri.joinPath(context.extensionUri, 'images', 'icon.png');
      frame.onDidChangeViewState(() => listener.visibilityChanged());
    } else {
      frame.onDidChangeVisibility(() => listener.visibilityChanged());
    }
    frame.webview.onDidReceiveMessage((message: WebviewMessage) => {
      if (frame === this.frame) listener.receive(message);
    });
    frame.onDidDispose(() => {
      if (frame !== this.frame) return;
      this.frame = undefined;
      listener.pageGone();
    });
    loadPage(frame.webview, context.extensionUri);
  }
}
