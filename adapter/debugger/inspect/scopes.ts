import { globalRows, localRows } from '../c/rows';
import type { Evaluator } from '../expressions/evaluator';
import { dataVariables, stackVariables } from './memory-variables';
import { flagVariables, generalRegisters, segmentVariables } from './register-variables';
import { systemVariables } from './system-variables';
import type { Inspected } from './values';
import type { Variable } from './variable';

/** A group of the Variables view. */
export interface VariableScope {
  name: string;
  variables: () => Variable[];
  hint?: 'locals' | 'registers';
  isExpensive?: boolean;
  /** It differs from frame to frame. */
  isOfFrame?: boolean;
}

/** A machine has one set of registers, so these are the same in every frame. */
export const SCOPES: readonly { name: string; variables: (inspected: Inspected) => Variable[] }[] = [
  { name: 'Registers', variables: generalRegisters },
  { name: 'Flags', variables: flagVariables },
  { name: 'Segments', variables: segmentVariables },
  { name: 'Stack', variables: stackVariables },
  { name: 'Data', variables: dataVariables },
  { name: 'System', variables: systemVariables },
];

/** `frame` indexes the call stack. */
export function scopesOf(
  run: Inspected & { evaluator(frame: number): Evaluator },
  frame: number,
): VariableScope[] {
  const ofMachine = SCOPES.map(({ name, variables }, index): VariableScope => ({
    name,
    variables: () => variables(run),
    hint: index === 0 ? 'registers' : undefined,
  }));
  const evaluator = run.evaluator(frame);
  const { viewpoint } = evaluator;
  if (!viewpoint) return ofMachine;
  const ofFrame = (rows: typeof localRows) => ({
    variables: () => rows(viewpoint, evaluator.stateOf(viewpoint)),
    isOfFrame: true,
  });
  return [
    { name: 'Locals', hint: 'locals', ...ofFrame(localRows) },
    { name: 'Globals', isExpensive: true, ...ofFrame(globalRows) },
    ...ofMachine,
  ];
}
