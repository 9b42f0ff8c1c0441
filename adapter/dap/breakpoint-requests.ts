import type { DebugProtocol } from '@vscode/debugprotocol';
import { pathKey } from '../common/paths';
import { UserError } from '../common/user-error';
import type { DebugRun } from '../debugger';
import type { BreakpointRequest, BreakpointStatus, Clauses, Target } from '../debugger/breakpoints/types';
import type { FileLine } from '../debugger/expressions/scope';
import { Arguments } from './arguments';
import { FILTERS } from './capabilities';
import { type Client, type Handlers, NEW_LINE_MESSAGE } from './client';
import { readDataId } from './data-ids';
import { Sources } from './sources';

interface Breakpoint {
  /** With the client's file and line. */
  request: BreakpointRequest;
  /** That line in the source as it was launched. */
  launchedAt?: FileLine;
}

/** The client's breakpoints. They outlive a run, and may arrive before the first. */
export class BreakpointRequests {
  private readonly groups = new Map<string, Breakpoint[]>();
  private lastId = 0;
  private areIgnored = false;

  readonly handlers: Handlers = {
    setBreakpoints: (args) => {
      const file = args.object('source').string('path');
      this.client.sources.refresh();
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
    this.groups.set('filters', [{ request: { id: 0, kind: 'filter', filter: 'faults' } }]);
  }

  /** `previous` has the edits made during the run before, which have moved the client's breakpoints. */
  applyTo(run: DebugRun, previous: Sources, areIgnored: boolean): void {
    this.areIgnored = areIgnored;
    run.breakpoints.problems.on((status) => {
      const breakpoint = [...this.groups.values()].flat().find(({ request }) => request.id === status.id);
      if (breakpoint) this.announce(this.toProtocol(breakpoint, status));
      run.log.say(`A breakpoint could not be evaluated, and was passed: ${status.message}`);
    });
    for (const [group, breakpoints] of this.groups) {
      for (const { request, launchedAt } of breakpoints) {
        if (request.kind === 'line' && launchedAt) request.line = previous.toClient(launchedAt).line;
      }
      for (const answer of this.install(run, group, breakpoints)) this.announce(answer);
    }
  }

  private set(group: string, items: Arguments[], targetOf: (item: Arguments) => Target) {
    const breakpoints = items.map((item) => ({
      request: { ...targetOf(item), ...clausesOf(item), id: ++this.lastId },
    }));
    this.groups.set(group, breakpoints);
    const run = this.client.currentRun;
    if (run) return { breakpoints: this.install(run, group, breakpoints) };
    return { breakpoints: breakpoints.map((each) => ({ ...this.toProtocol(each), reason: 'pending' })) };
  }

  private install(run: DebugRun, group: string, breakpoints: Breakpoint[]): DebugProtocol.Breakpoint[] {
    const requests = this.areIgnored ? [] : breakpoints.flatMap((each) => this.forRun(each) ?? []);
    const statuses = new Map(run.breakpoints.replace(group, requests).map((status) => [status.id, status]));
    const message = this.areIgnored
      ? 'Breakpoints are ignored in a run without debugging.'
      : NEW_LINE_MESSAGE;
    return breakpoints.map((breakpoint) => {
      const { id } = breakpoint.request;
      return this.toProtocol(breakpoint, statuses.get(id) ?? { id, verified: false, message });
    });
  }

  /** Undefined for one on a line that the run does not have. */
  private forRun(breakpoint: Breakpoint): BreakpointRequest | undefined {
    const { request } = breakpoint;
    if (request.kind !== 'line') return request;
    this.client.sources.adoptSpelling(request.file);
    breakpoint.launchedAt = this.client.sources.toLaunched(request);
    return breakpoint.launchedAt && { ...request, ...breakpoint.launchedAt };
  }

  private announce(breakpoint: DebugProtocol.Breakpoint): void {
    if (breakpoint.id) this.client.sendEvent('breakpoint', { reason: 'changed', breakpoint });
  }

  /** One that is not verified keeps its line too: without it, some editors drop it or move it to the top. */
  private toProtocol(
    { request, launchedAt }: Breakpoint,
    status?: BreakpointStatus,
  ): DebugProtocol.Breakpoint {
    const answer = { id: request.id, verified: status?.verified ?? false, message: status?.message };
    if (request.kind !== 'line') return answer;
    const moved = launchedAt && status?.line !== undefined ? { ...launchedAt, line: status.line } : undefined;
    return {
      ...answer,
      line: this.client.line(moved ? this.client.sources.toClient(moved).line : request.line),
    };
  }
}

function clausesOf(item: Arguments): Clauses {
  return {
    condition: item.optionalString('condition'),
    hitCondition: item.optionalString('hitCondition'),
    logMessage: item.optionalString('logMessage'),
  };
}
