import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { isSamePath } from '../../adapter/common/paths';
import type { DebugRun } from '../../adapter/debugger';
import type { Services } from '../common/services';
import { stopsOnEntry } from '../panels/entry-stop';
import type { ShowOptions } from '../panels/panel-host';
import { TAB_TITLES } from '../panels/protocol';
import { openManual } from './manual';
import { copyExample, newBootSector } from './new-files';
import { momentOf } from './tour-moment';
import { TOUR_STOPS } from './tour-stops';

const COPY_KEY = 'tour.copy';
const { executeCommand, registerCommand } = vscode.commands;

export function registerWalkthrough(services: Services): void {
  const { context } = services;
  context.subscriptions.push(
    registerCommand('bootscope.newBootSector', () => newBootSector(context)),
    registerCommand('bootscope.copyExample', async () => {
      if (await copyForTour(context)) await offerTour();
    }),
    registerCommand('bootscope.openTour', () =>
      executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#boot1`),
    ),
    registerCommand('bootscope.openManual', () => openManual(context)),
    registerCommand('bootscope.tour.goTo', (id?: string) => goTo(id, services)),
  );
}

/** The walkthrough ticks a step off when its context key is set. */
const markDone = (step: string) => executeCommand('setContext', `bootscope.tour.${step}`, true);

async function copyForTour(context: vscode.ExtensionContext): Promise<string | undefined> {
  const path = await copyExample(context);
  if (path === undefined) return undefined;
  await context.workspaceState.update(COPY_KEY, path);
  await markDone('copy');
  return path;
}

/** The source now covers the walkthrough, so the way on is offered here too. */
async function offerTour(): Promise<void> {
  const answer = await vscode.window.showInformationMessage(
    'boot1.S is yours to change. Press F5 to debug it, or let the tour lead you through it.',
    'Start the Tour',
  );
  if (answer) await executeCommand('bootscope.tour.goTo', TOUR_STOPS[0].id);
}

async function goTo(id: string | undefined, services: Services): Promise<void> {
  const index = TOUR_STOPS.findIndex((stop) => stop.id === id);
  if (index < 0) throw new Error(`The tour has no stop "${id}".`);
  const stop = TOUR_STOPS[index];
  const copied = services.context.workspaceState.get<string>(COPY_KEY);
  const path = copied !== undefined && existsSync(copied) ? copied : await copyForTour(services.context);
  const run = path === undefined ? undefined : await runOf(path, services);
  if (!run) return;
  const moment = momentOf(stop, run.launch);
  await run.halt();
  await run.travelTo(moment);
  const guide = {
    title: `${index + 1} of ${TOUR_STOPS.length}: ${stop.title}`,
    text: stop.text,
    previous: TOUR_STOPS[index - 1]?.id,
    next: TOUR_STOPS[index + 1]?.id,
  };
  await executeCommand(`bootscope.show${TAB_TITLES[stop.tab]}`, {
    guide,
    keepFocus: true,
  } satisfies ShowOptions);
  await markDone(stop.id);
}

/** The run of that source, started if need be. */
async function runOf(path: string, { runs }: Services): Promise<DebugRun | undefined> {
  const current = (): DebugRun | undefined => {
    const run = runs.current?.run;
    return run && isSamePath(run.launch.attributes.program ?? '', path) ? run : undefined;
  };
  if (current()) return current();
  const uri = vscode.Uri.file(path);
  await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.One, preview: false });
  const run = (await executeCommand<boolean>('bootscope.debugFile', uri)) ? current() : undefined;
  if (run) await stopsOnEntry(run);
  return current();
}
