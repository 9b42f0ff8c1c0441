import { assemble } from '../../../assembler';
import { SourceText } from '../../../extension/language/source-text';

/** Assembles the first of the files, which lie in /src. A `^` in one of them marks the cursor. */
export function programOf(source, others = {}, main = 'boot.S') {
  const path = `/src/${main}`;
  const written = Object.entries({ [main]: source, ...others }).map(([name, text]) => [`/src/${name}`, text]);
  const texts = new Map(written.map(([path, text]) => [path, text.replace('^', '')]));
  const reassemble = (readChanged = () => undefined, options = {}) => {
    const read = (path) =>
      readChanged(path) ?? (texts.has(path) ? new TextEncoder().encode(texts.get(path)) : undefined);
    return assemble({
      path,
      files: { read },
      syntax: main.endsWith('.asm') ? 'nasm' : undefined,
      ...options,
    });
  };
  const [file, marked] = written.find(([, text]) => text.includes('^')) ?? [path, '^'];
  const before = marked.slice(0, marked.indexOf('^')).split('\n');
  const assembly = reassemble();
  return {
    program: { assembly, textOf: (name) => new SourceText(texts.get(name), assembly.syntax) },
    cursor: { file, line: before.length, position: before.at(-1).length },
    reassemble,
  };
}

export const nasmProgramOf = (source, others) => programOf(source, others, 'boot.asm');
