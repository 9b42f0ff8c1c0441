import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import type { Finding } from '../../adapter/check';
import { DEBUG_TYPE } from '../common/services';
import type { CheckResult } from './checker';

export const DEBUG_FINDING = 'bootscope.debugFinding';

/** Boots the program as the check did, and stops on the finding's instruction or else at the entry. */
export function debugOn(
  { path, attributes }: CheckResult,
  bios: string,
  finding?: Finding,
): Thenable<boolean> {
  const step = finding?.steps[bios];
  return vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path)), {
    ...attributes,
    ignoredKeys: undefined,
    type: DEBUG_TYPE,
    request: 'launch',
    name: `${basename(path)} on ${bios}`,
    cwd: dirname(path),
    bios,
    stopOnEntry: true,
    ...(finding && step ? { stopAtStep: step, stopMessage: `${finding.code}: ${finding.message}` } : {}),
  });
}
