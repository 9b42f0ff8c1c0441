import * as vscode from 'vscode';
import { isProjectPart } from '../../adapter/project/file-kinds';
import { LANGUAGE_IDS } from '../common/documents';
import type { Services } from '../common/services';
import { PanelHost, type ShowOptions } from './panel-host';
import { type Access, type Tab, TAB_TITLES } from './protocol';

const BREAK_COMMANDS: Record<string, Access> = {
  breakOnWrite: 'write',
  breakOnRead: 'read',
  breakOnAccess: 'readWrite',
};

/** What the webview's context menu passes to a command. */
interface ByteContext {
  address: number;
}

export function registerPanels(services: Services): void {
  const host = new PanelHost(services);
  const { executeCommand, registerCommand } = vscode.commands;
  // The view stays out of the way of people who are not working on boot code. F5 in any C file wakes us.
  const comeForward = () => executeCommand('setContext', 'bootscope.isActive', true);
  const isAssembly = ({ languageId }: vscode.TextDocument) => LANGUAGE_IDS.includes(languageId);
  const front = vscode.window.activeTextEditor?.document.fileName ?? '';
  if (!isProjectPart(front) || vscode.workspace.textDocuments.some(isAssembly)) void comeForward();
  services.context.subscriptions.push(
    services.runs.onDidCreate(comeForward),
    vscode.workspace.onDidOpenTextDocument((document) => isAssembly(document) && comeForward()),
    host,
    ...Object.entries(TAB_TITLES).map(([tab, title]) =>
      registerCommand(`bootscope.show${title}`, (options?: ShowOptions) => {
        void comeForward();
        host.show(tab as Tab, options);
      }),
    ),
    registerCommand('bootscope.byte.whoWrote', ({ address }: ByteContext) =>
      host.act({ kind: 'who-wrote', address }),
    ),
    registerCommand('bootscope.byte.showInMemory', ({ address }: ByteContext) =>
      host.show('memory', { address }),
    ),
    ...Object.entries(BREAK_COMMANDS).map(([name, access]) =>
      registerCommand(`bootscope.byte.${name}`, ({ address }: ByteContext) =>
        host.act({ kind: 'toggle-watch', address, access }),
      ),
    ),
  );
}
