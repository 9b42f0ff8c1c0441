import * as vscode from 'vscode';
import { errorMessage } from '../../adapter/common/format';
import type { DebugRun } from '../../adapter/debugger';
import { draftOf } from '../../adapter/program/from-assembly';
import { Views } from '../../adapter/views';
import type { ActiveRun, Services } from '../common/services';
import { actOnRun, addressOf, reveal } from './actions';
import { loadPage } from './page';
import type { Action, Guide, HostMessage, Tab, Update, View, WebviewMessage } from './protocol';
import { SourceFocus } from './source-focus';
import { idleSector, runningModels, statusOf, type WatchedRun } from './updates';

export const VIEW_TYPE = 'bootscope.panels';
/** Lets a stop and the cursor's move to it become one update. */
const SETTLE_MS = 15;

export interface ShowOptions {
  address?: number;
  guide?: Guide;
  keepFocus?: boolean;
}

/** Owns the one webview that has the panels as its tabs, and keeps it in step with the run and the source. */
export class PanelHost implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  /** Absent until the page has loaded. */
  private view?: View;
  private waiting?: HostMessage;
  private guide?: Guide;
  private timer?: NodeJS.Timeout;
  private runCount = 0;
  private lastSession?: string;
  private readonly watched = new WeakMap<DebugRun, WatchedRun>();
  private readonly focus: SourceFocus;
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly services: Services) {
    this.focus = new SourceFocus(services.builds, () => this.refresh());
    this.subscriptions = [
      this.focus,
      services.runs.onDidCreate((run) => this.watch(run)),
      services.runs.onDidChangeCurrent(() => this.runChanged()),
    ];
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  show(tab: Tab, { address, guide, keepFocus = false }: ShowOptions = {}): void {
    this.guide = guide ?? this.guide;
    this.open(keepFocus);
    this.post({ kind: 'show', tab, address });
    this.refresh();
  }

  /** Takes a new panel, or one that the editor brought back after a reload. */
  adopt(panel: vscode.WebviewPanel): void {
    if (this.panel) return void panel.dispose();
    const { extensionUri } = this.services.context;
    this.panel = panel;
    panel.iconPath = vscode.Uri.joinPath(extensionUri, 'images', 'icon.png');
    panel.webview.onDidReceiveMessage((message: WebviewMessage) => this.receive(message));
    panel.onDidChangeViewState(() => this.refresh());
    panel.onDidDispose(() => (this.panel = this.view = this.guide = undefined));
    loadPage(panel.webview, extensionUri);
  }

  async act(action: Action): Promise<void> {
    try {
      if (action.kind === 'reveal') await reveal(action.location);
      else if (action.kind === 'start') await this.start();
      else if (action.kind === 'go-to')
        this.show('memory', { address: addressOf(this.active, action.expression) });
      else await actOnRun(action, this.active, this.services);
    } catch (error) {
      this.post({ kind: 'error', message: errorMessage(error) });
    }
    this.refresh();
  }

  private get active(): ActiveRun {
    const { current } = this.services.runs;
    if (!current) throw new Error('Nothing is running.');
    return current;
  }

  private async start(): Promise<void> {
    const path = this.focus.build?.path;
    if (path) await vscode.commands.executeCommand('bootscope.debugFile', vscode.Uri.file(path));
  }

  private open(preserveFocus: boolean): void {
    if (this.panel) return this.panel.reveal(undefined, preserveFocus);
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
    this.adopt(
      vscode.window.createWebviewPanel(VIEW_TYPE, 'Bootscope', place, { retainContextWhenHidden: true }),
    );
  }

  private watch(run: DebugRun): void {
    this.watched.set(run, { id: ++this.runCount, run, views: new Views(run) });
    this.focus.forgetEdits();
    run.on('continued', () => this.focus.forgetCursor());
    for (const event of ['stopped', 'progress', 'changed'] as const) run.on(event, () => this.refresh());
  }

  private runChanged(): void {
    const session = this.services.runs.current?.debugSession.id;
    if (!session) this.guide = undefined;
    // A restart leaves a closed panel closed.
    if (session && session !== this.lastSession) {
      const wanted = vscode.workspace.getConfiguration('bootscope').get('panels.openOnStart', true);
      if (wanted && !this.panel?.visible) this.open(true);
    }
    this.lastSession = session;
    this.refresh();
  }

  private receive(message: WebviewMessage): void {
    if (message.kind === 'view') {
      this.view = message.view;
      if (this.waiting) this.post(this.waiting);
      this.update();
    } else if (message.kind !== 'tour') {
      void this.act(message);
    } else if (message.move === 'leave') {
      this.guide = undefined;
      this.update();
    } else {
      void vscode.commands.executeCommand('bootscope.tour.goTo', this.guide?.[message.move]);
    }
  }

  private post(message: HostMessage): void {
    this.waiting = this.view ? undefined : message;
    if (this.view) void this.panel?.webview.postMessage(message);
  }

  private refresh(): void {
    if (this.panel?.visible) this.timer ??= setTimeout(() => this.update(), SETTLE_MS);
  }

  private update(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { view, focus } = this;
    if (!view) return;
    const run = this.services.runs.current?.run;
    const watched = run && this.watched.get(run);
    const build = !watched || view.tab === 'sector' ? focus.build : undefined;
    const update: Update = { tab: view.tab, models: {}, guide: this.guide, canStart: build !== undefined };
    try {
      if (watched) {
        update.run = statusOf(watched);
        update.models = runningModels(watched, view, {
          build: build && draftOf(build),
          cursor: focus.cursor,
          edited: build && focus.isEdited(build),
        });
        if (view.selectedAddress !== undefined) update.selected = watched.views.byte(view.selectedAddress);
      } else if (build && view.tab === 'sector') {
        update.models.sector = idleSector(build, this.services.host, view.lba, focus.cursor);
      }
    } catch (error) {
      update.problem = errorMessage(error);
    }
    this.post({ kind: 'update', update });
  }
}
