import { lazy } from '../lazy';
import type { DebugFormat, LinkedProgram, Names } from '../linked/debug-format';
import { StabsCodeUnit } from './code-unit';
import { readDeclarations } from './declarations';
import { readStabUnits } from './records';
import { StabTypes } from './types';

/** `contents` gives `.stab` and `.stabstr`. */
export function stabsFormat(contents: () => [Uint8Array, Uint8Array], program: LinkedProgram): DebugFormat {
  const records = lazy(() => readStabUnits(...contents()));
  const types = new StabTypes();
  const declarations = lazy(() => readDeclarations(records(), types));
  const units = lazy(() =>
    records().map(
      (unit) =>
        new StabsCodeUnit(unit, {
          program,
          types,
          declarationOf: (stab) => declarations().get(stab),
        }),
    ),
  );
  function inAnyUnit<T>(lookUp: (names: Names) => T | undefined): T | undefined {
    const unit = units().find(({ names }) => lookUp(names));
    return unit && lookUp(unit.names);
  }
  return {
    units,
    names: {
      variable: (name) => inAnyUnit((names) => names.variable(name)),
      type: (name, tag) => inAnyUnit((names) => names.type(name, tag)),
      enumerator: (name) => inAnyUnit((names) => names.enumerator(name)),
    },
    bodiesNamed: (name) =>
      units().flatMap((unit) =>
        unit
          .functions()
          .flatMap((each) => (each.name === name ? { offset: each.bodyStart, inlineLevel: 0 } : [])),
      ),
  };
}
