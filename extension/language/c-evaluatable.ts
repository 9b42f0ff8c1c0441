// The expression under the pointer in C, C++ or Rust.

const KEYWORD =
  /^(?:if|else|for|while|do|switch|case|default|break|continue|return|goto|sizeof|static|extern|const|volatile|inline|typedef|struct|union|enum|void|char|short|int|long|signed|unsigned|float|double|asm)$/;
const QUOTED_OR_COMMENT = /"(?:\\.|[^\\"])*"?|'(?:\\.|[^\\'])'|\/\/.*|\/\*.*?(?:\*\/|$)/g;
/** Assignments, `++` and calls. The debugger refuses them, and what is left over would be another value. */
const SIDE_EFFECT = /\+\+|--|(?:^|[^=!<>]|<<|>>)=(?!=)|(?<!sizeof)(?<=\w)\s*\(/;
const OPENING: Partial<Record<string, string>> = { ')': '(', ']': '[' };

export interface Stretch {
  start: number;
  end: number;
}

/**
 * The name at a column, with all that leads up to it: `p->a.b` on the `b` of `p->a.b[i]`, and the whole of it on a
 * bracket. Columns count from 0.
 */
export function cExpressionAt(line: string, column: number): Stretch | undefined {
  const code = line.replace(QUOTED_OR_COMMENT, (text) => ' '.repeat(text.length));
  const end = endAt(code, column);
  const start = end === undefined ? undefined : startOfOperand(code, end);
  if (end === undefined || start === undefined) return undefined;
  const text = code.slice(start, end);
  return KEYWORD.test(text) || SIDE_EFFECT.test(text) ? undefined : { start, end };
}

function endAt(code: string, column: number): number | undefined {
  if (code[column] === ']') return column + 1;
  if (code[column] === '[') {
    for (let at = column, depth = 0; at < code.length; at++) {
      depth += code[at] === '[' ? 1 : code[at] === ']' ? -1 : 0;
      if (depth === 0) return at + 1;
    }
  }
  const rest = /^\w+/.exec(code.slice(column))?.[0];
  return rest === undefined ? undefined : column + rest.length;
}

/** Walks back over members and subscripts. Undefined if they belong to something that is not on the line. */
function startOfOperand(code: string, end: number): number | undefined {
  for (let at: number | undefined = end; ;) {
    const last = code[at - 1];
    if (OPENING[last]) {
      at = startOfBrackets(code, at);
      if (at === undefined) return undefined;
      // A name before a parenthesis makes it a call.
      if (last === ')' && !/\w$/.test(code.slice(0, at))) return at;
      continue;
    }
    const [name] = /\w*$/.exec(code.slice(0, at)) ?? [''];
    if (name === '' || /^\d/.test(name)) return undefined;
    at -= name.length;
    const [link] = /\s*(?:(?<!\.)\.|->|::)\s*$/.exec(code.slice(0, at)) ?? [];
    if (!link) return at;
    at -= link.length;
  }
}

function startOfBrackets(code: string, end: number): number | undefined {
  const closing = code[end - 1];
  for (let at = end - 1, depth = 0; at >= 0; at--) {
    depth += code[at] === closing ? 1 : code[at] === OPENING[closing] ? -1 : 0;
    if (depth === 0) return at;
  }
  return undefined;
}
