import type { DataType } from '../../../program/data-types';

/** Stands for the type of a function that is known by its name and address alone. */
export const SOME_FUNCTION: DataType = { kind: 'function', returns: { kind: 'void' }, parameters: [] };

/** Function types may share their parameters' types, so a name can be far longer than its description. */
const MOST_PARTS = 200;

/** As C writes it in a cast, such as `int (*)[4]`. */
export function typeName(type: DataType): string {
  let parts = 0;
  /** `inner` is the declarator so far, which C builds from the inside out. */
  const spell = (each: DataType, inner: string): string => {
    const named = (name: string): string => `${name} ${inner}`.trimEnd();
    const grouped = /^[*&]/.test(inner) ? `(${inner})` : inner;
    if (++parts > MOST_PARTS) return '…';
    if (each === SOME_FUNCTION) return named('function');
    switch (each.kind) {
      case 'void':
        return named('void');
      case 'base':
      case 'typedef':
      case 'opaque':
        return named(each.name);
      case 'struct':
      case 'union':
      case 'enum':
        return named(`${each.kind} ${each.name ?? '{…}'}`);
      case 'pointer':
        return spell(each.target, `${each.isReference ? '&' : '*'}${inner}`);
      case 'array':
        return spell(each.element, `${grouped}[${each.count ?? ''}]`);
      case 'function': {
        const parameters = each.parameters.map((parameter) => spell(parameter, '')).join(', ');
        return spell(each.returns, `${grouped}(${parameters || 'void'})`);
      }
      case 'qualified': {
        if (each.target.kind === 'pointer') return spell(each.target, named(each.qualifier));
        // gcc puts an array's qualifier on its elements too.
        const target = spell(each.target, inner);
        return target.startsWith(`${each.qualifier} `) ? target : `${each.qualifier} ${target}`;
      }
    }
  };
  return spell(type, '');
}
