// A name that the source does not define is a slip, or belongs to another file of the program.
import { isDeepStrictEqual } from 'node:util';
import { isSamePath } from '../../adapter/common/paths';
import type { Assembly, Diagnostic } from '../../assembler';
import { type Program, registerIn } from './program';
import { isBootCode, isUserProgram } from './purpose';

const GAS_DECLARATION = /\.(?:extern|globa?l)[ \t]+([^\n;]+)/g;
/** Such a name is a constant that the build should define. */
const UPPER_CASE = /^[A-Z][A-Z\d_]*$/;

const undefinedName = ({ cause }: Diagnostic) =>
  cause?.kind === 'undefined-symbol' ? cause.name : undefined;

/** The assembler's own view: the name is declared, or is called and like none in the source. */
const isExternal = ({ cause }: Diagnostic) => cause?.kind === 'undefined-symbol' && cause.external === true;

/** A register without its `%` is never another file's. */
const namesOf = (diagnostics: Diagnostic[]) =>
  diagnostics.flatMap((each) => undefinedName(each) ?? []).filter((name) => !registerIn(name, 'intel'));

export interface OpenAssembly extends Assembly {
  /** The names that other files must define. */
  needs?: string[];
}

/**
 * The assembly to show in the editor, where needing another file is no error. `program` is what F5 would
 * build, and `assembleOpen` builds it again with `leaveOpen`.
 */
export function allowOtherFiles(program: Program, assembleOpen: () => Assembly): OpenAssembly {
  const { assembly, textOf } = program;
  if (assembly.ok) return assembly;
  const unknown = assembly.diagnostics.filter(undefinedName);
  const declared = declaredNames(program, unknown);
  // NASM wants each such name declared, and GNU as does not.
  const elsewhere = assembly.syntax === 'nasm' ? declared : namesFromElsewhere(program, unknown, declared);
  if (elsewhere.size === 0) return assembly;

  const open = assembleOpen();
  const isElsewhere = (diagnostic: Diagnostic) => elsewhere.has(undefinedName(diagnostic) ?? '');
  const slips = unknown.filter((diagnostic) => !isElsewhere(diagnostic));
  // Boot code is mostly one file, so there the author may only have forgotten to write the routine.
  const notes = isBootCode(textOf(assembly.files[0]), assembly)
    ? unknown
        .filter((diagnostic) => isElsewhere(diagnostic) && !declared.has(undefinedName(diagnostic) ?? ''))
        .map(toNote)
    : [];
  // The second build's doubts about these names have been settled above.
  const rest = open.diagnostics.filter(
    ({ severity, span }) =>
      !(severity === 'error' ? slips : unknown).some((each) => isDeepStrictEqual(each.span, span)),
  );
  const diagnostics = [...slips, ...rest, ...notes];
  return { ...open, ok: open.ok && slips.length === 0, diagnostics, needs: [...elsewhere] };
}

function declaredNames({ assembly, textOf }: Program, unknown: Diagnostic[]): Set<string> {
  if (assembly.syntax === 'nasm') return new Set(namesOf(unknown.filter(isExternal)));
  const declarations = assembly.files.flatMap((file) => [...textOf(file).allCode.matchAll(GAS_DECLARATION)]);
  return new Set(declarations.flatMap(([, names]) => names.trim().split(/[\s,]+/)));
}

function toNote(diagnostic: Diagnostic): Diagnostic {
  const name = undefinedName(diagnostic);
  const message = `'${name}' is not defined here, so it is taken to be in another file; '.extern ${name}' says so`;
  return { ...diagnostic, severity: 'note', message };
}

function namesFromElsewhere(program: Program, unknown: Diagnostic[], declared: Set<string>): Set<string> {
  const { assembly, textOf } = program;
  const main = textOf(assembly.files[0]);
  if (isUserProgram(main, assembly)) return new Set(namesOf(unknown));

  const unlike = unknown.filter((diagnostic) => !isLikelySlip(assembly, diagnostic));
  const sure = [
    ...namesOf(unknown).filter((name) => declared.has(name)),
    ...namesOf(unlike.filter((each) => isExternal(each) || each.fixes?.length)),
  ];
  if (sure.length === 0 && isBootCode(main, assembly)) return new Set();
  return new Set([...sure, ...namesOf(unlike).filter((name) => !UPPER_CASE.test(name))]);
}

/** `prnit` beside `print` is one. In code that C can be linked with, `kmain` beside `main` is not. */
function isLikelySlip({ lines }: Assembly, diagnostic: Diagnostic): boolean {
  const { span, fixes = [] } = diagnostic;
  const entry = lines.find(
    ({ location }) => location.line === span.line && isSamePath(location.file, span.file),
  );
  const mayCallC = entry !== undefined && entry.bits !== 16;
  return fixes.some(({ text }) => !mayCallC || !undefinedName(diagnostic)?.includes(text));
}
