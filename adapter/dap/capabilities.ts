import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Filter } from '../debugger/breakpoints/types';

export const FILTERS: (DebugProtocol.ExceptionBreakpointsFilter & { filter: Filter })[] = [
  {
    filter: 'faults',
    label: 'Faults',
    description:
      'Stop on an instruction that faults, before its handler runs. An unhandled fault always stops.',
    default: true,
    supportsCondition: true,
    conditionDescription: 'Vectors, or an expression: vector != 13',
  },
  {
    filter: 'interrupts',
    label: 'Software Interrupts',
    description: 'Stop on an int instruction.',
    supportsCondition: true,
    conditionDescription: '0x13, or: vector == 0x13 && %ah == 0x42',
  },
  {
    filter: 'ports',
    label: 'Port Access',
    description: 'Stop on an instruction that reads or writes a port.',
    supportsCondition: true,
    conditionDescription: '0x60, 0x64, or: port == 0x64 && write && value == 0xd1',
  },
  {
    filter: 'mode-switch',
    label: 'Mode Switch',
    description: 'Stop after a change between real, protected and virtual-8086 mode.',
  },
  {
    filter: 'new-code',
    label: 'Newly Loaded Code',
    description: 'Stop on the first instruction run from each load or copy.',
  },
];

export const CAPABILITIES: DebugProtocol.Capabilities = {
  exceptionBreakpointFilters: FILTERS,
  supportsCancelRequest: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['%', '[', '$'],
  supportsConditionalBreakpoints: true,
  supportsConfigurationDoneRequest: true,
  supportsDataBreakpointBytes: true,
  supportsDataBreakpoints: true,
  supportsDisassembleRequest: true,
  supportsEvaluateForHovers: true,
  supportsExceptionFilterOptions: true,
  supportsExceptionInfoRequest: true,
  supportsFunctionBreakpoints: true,
  supportsGotoTargetsRequest: true,
  supportsHitConditionalBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsLogPoints: true,
  supportsReadMemoryRequest: true,
  supportsRestartRequest: true,
  supportsSetExpression: true,
  supportsSetVariable: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsTerminateRequest: true,
  supportsWriteMemoryRequest: true,
};
