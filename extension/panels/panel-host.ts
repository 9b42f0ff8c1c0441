import * as vscode from 'vscode';
import { errorMessage } from '../../adapter/common/format';
import type { DebugRun } from '../../adapter/debugger';
import { draftOf } from '../../adapter/program/from-assembly';
import { Views } from '../../adapter/views';
import type { SourceLocation } from '../../assembler';
import { uriOf } from '../common/documents';
import type { ActiveRun, Services } from '../common/services';
import { actOnRun, addressOf, reveal } from './actions';
import { Placement } from './placement';
import type { Action, Guide, HostMessage, Tab, Update, View, WebviewMessage } from './protocol';
import { readRegisters, registersModel } from './registers';
import { SourceFocus } from './source-focus';
import { idleSector, runningModels, statusOf, type WatchedRun } from './updates';

/** Lets a stop and the cursor's move to it become one update. */
const SETTLE_MS = 15;

export interface ShowOptions {
  address?: number;
  guide?: Guide;
  keepFocus?: boolean;
}

/** Owns the one webview that has the panels as its tabs, and keeps it in step with the run and the source. */
export class PanelHost implements vscode.Disposable {
  private readonly placement: Placement;
  /** Absent until the page has loaded. */
  private view?: View;
  private waiting?: HostMessage;
  private guide?: Guide;
  private timer?: NodeJS.Timeout;
  /** Updates on their way to the page. While there is one, the next waits, so that a slow link builds no queue. */
  private unanswered = 0;
  private isStale = false;
  private runCount = 0;
  private lastSession?: string;
  private readonly watched = new WeakMap<DebugRun, WatchedRun>();
  private readonly focus: SourceFocus;
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly services: Services) {
    this.placement = new Placement(services.context, {
      receive: (message) => this.receive(message),
      visibilityChanged: () => this.refresh(),
      pageGone: () => this.forgetPage(),
    });
    this.focus = new SourceFocus(services.builds, () => this.refresh());
    this.subscriptions = [
      this.placement,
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
    void this.placement.open(keepFocus);
    this.post({ kind: 'show', tab, address });
    this.refresh();
  }

  async act(action: Action): Promise<void> {
    try {
      if (action.kind === 'reveal') await reveal(this.asNowWritten(action.location));
      else if (action.kind === 'show-console')
        await vscode.commands.executeCommand('workbench.panel.repl.view.focus');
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

  /** The run knows a line by its number at the launch. Sector draws the text as it stands, so its lines are right. */
  private asNowWritten(location: SourceLocation): SourceLocation {
    const sources = this.services.runs.current?.session.sources;
    if (!sources || this.view?.tab === 'sector') return location;
    sources.refresh();
    return { ...location, ...sources.toClient(location) };
  }

  private async start(): Promise<void> {
    const path = this.focus.build?.path;
    if (path) await vscode.commands.executeCommand('bootscope.debugFile', uriOf(path));
  }

  private watch(run: DebugRun): void {
    const watched: WatchedRun = { id: ++this.runCount, run, views: new Views(run) };
    this.watched.set(run, watched);
    let atLastStop: WatchedRun['registersBefore'];
    run.on('stopped', () => {
      watched.registersBefore = atLastStop;
      atLastStop = readRegisters(run.machine.cpu);
    });
    this.focus.forgetEdits();
    run.on('continued', () => this.focus.forgetCursor());
    for (const event of ['stopped', 'progress', 'changed'] as const) run.on(event, () => this.refresh());
  }

  private runChanged(): void {
    const session = this.services.runs.current?.debugSession;
    if (!session) this.guide = undefined;
    // A restart leaves a closed panel closed.
    if (session && session.id !== this.lastSession) this.openFor(session);
    this.lastSession = session?.id;
    this.refresh();
  }

  private openFor({ configuration }: vscode.DebugSession): void {
    // Without debugging, the screen is all that there is to see, and it takes the keys.
    if (configuration.noDebug === true) return this.show('screen');
    const wanted = vscode.workspace.getConfiguration('bootscope').get('panels.openOnStart', true);
    if (wanted && !this.placement.isVisible) void this.placement.open(true);
  }

  private forgetPage(): void {
    if (this.view) this.waiting = { kind: 'show', tab: this.view.tab };
    this.view = undefined;
    this.unanswered = 0;
  }

  private receive(message: WebviewMessage): void {
    if (message.kind === 'view') {
      this.view = message.view;
      if (this.waiting) this.post(this.waiting);
      this.update();
    } else if (message.kind === 'loaded') {
      // A page that was dragged elsewhere loads afresh, and will not answer what its predecessor was sent.
      this.unanswered = 0;
      this.refresh();
      void this.placement.makeRoom(message.size);
    } else if (message.kind === 'received') {
      this.unanswered = Math.max(0, this.unanswered - 1);
      if (this.isStale) this.refresh();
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
    if (this.view) this.placement.post(message);
  }

  private refresh(): void {
    this.isStale = true;
    if (!this.placement.isVisible || this.unanswered > 0) return;
    this.timer ??= setTimeout(() => this.update(), SETTLE_MS);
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
        const { run, registersBefore } = watched;
        update.registers = registersModel(run.machine.cpu, run.running ? undefined : registersBefore);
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
    this.isStale = false;
    this.unanswered++;
    this.post({ kind: 'update', update });
  }
}
