import type { DebugProtocol } from '@vscode/debugprotocol';
import { pathKey } from '../common/paths';
import { UserError } from '../common/user-error';
import type { DebugRun } from '../debugger';
import type { BreakpointRequest, BreakpointStatus, Clauses, Target } from '../debugger/breakpoints/types';
import { Arguments } from './arguments';
import { FILTERS } from './capabilities';
import type { Client, Handlers } from './client';
import { readDataId } from './data-breakpoint-info';

/** The client's breakpoints. They outlive a run, and may arrive before the first. */
export class BreakpointRequests {
  private readonly groups = new Map<string, BreakpointRequest[]>();
  private lastId = 0;

  readonly handlers: Handlers = {
    setBreakpoints: (args) => {
      const file = args.object('source').string('path');
      return this.set(`lines ${pathKey(file)}`, args.objects('breakpoints'), (each) => ({
        kind: 'line',
        file,
        line: this.client.lineFrom(each),
      }));
    },
    setFunctionBreakpoints: (args) =>
      this.set('functions', args.objects('breakpoints'), (each) => ({
        kind: 'function',
        name: each.string('name'),
      })),
    setInstructionBreakpoints: (args) =>
      this.set('instructions', args.objects('breakpoints'), (each) => ({
        kind: 'instruction',
        address: each.address('instructionReference'),
      })),
    setDataBreakpoints: (args) =>
      this.set('data', args.objects('breakpoints'), (each) => {
        const access = each.optionalString('accessType');
        const range = readDataId(each.string('dataId'));
        return {
          kind: 'data',
          ...range,
          access: access === 'read' || access === 'readWrite' ? access : 'write',
        };
      }),
    setExceptionBreakpoints: (args) => {
      const plain = args.list('filters').map((filterId) => new Arguments({ filterId }));
      return this.set('filters', [...plain, ...args.objects('filterOptions')], (each) => {
        const name = each.string('filterId');
        const filter = FILTERS.find((known) => known.filter === name)?.filter;
        if (!filter) throw new UserError(`There is no exception filter called '${name}'.`);
        return { kind: 'filter', filter };
      });
    },
  };

  constructor(private readonly client: Client) {
    // For a client that never sends its filters.
    this.groups.set('filters', [{ id: 0, kind: 'filter', filter: 'faults' }]);
  }

  applyTo(run: DebugRun): void {
    run.breakpoints.problems.on((status) => {
      this.announce(status);
      run.log.say(`A breakpoint could not be evaluated, and was passed: ${status.message}`);
    });
    for (const [group, requests] of this.groups) {
      for (const status of run.breakpoints.replace(group, requests)) this.announce(status);
    }
  }

  private set(group: string, items: Arguments[], targetOf: (item: Arguments) => Target) {
    const requests = items.map((item) => ({ ...targetOf(item), ...clausesOf(item), id: ++this.lastId }));
    this.groups.set(group, requests);
    const statuses = this.client.currentRun?.breakpoints.replace(group, requests);
    const pending = requests.map(({ id }) => ({ id, verified: false, reason: 'pending' }));
    return { breakpoints: statuses?.map((status) => this.toProtocol(status)) ?? pending };
  }

  private announce(status: BreakpointStatus): void {
    if (status.id > 0)
      this.client.sendEvent('breakpoint', { reason: 'changed', breakpoint: this.toProtocol(status) });
  }

  private toProtocol({ line, ...status }: BreakpointStatus): DebugProtocol.Breakpoint {
    return { ...status, line: line === undefined ? undefined : this.client.line(line) };
  }
}

function clausesOf(item: Arguments): Clauses {
  return {
    condition: item.optionalString('condition'),
    hitCondition: item.optionalString('hitCondition'),
    logMessage: item.optionalString('logMessage'),
  };
}
