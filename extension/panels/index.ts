import * as vscode from 'vscode';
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
  // Until now the view stays out of the way of people who are not working on boot code.
  void executeCommand('setContext', 'bootscope.isActive', true);
  services.context.subscriptions.push(
    host,
    ...Object.entries(TAB_TITLES).map(([tab, title]) =>
      registerCommand(`bootscope.show${title}`, (options?: ShowOptions) => host.show(tab as Tab, options)),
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
