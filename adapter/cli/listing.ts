import { hexBytes, hexDigits } from '../common/format';
import { type DebugInfo, labelsOf } from '../program/debug-info';
import { sourceLines } from '../program/source-text';
import type { Terminal } from './context';
import { displayPath, printable } from './messages';

const BYTES_PER_ROW = 8;

/** Address, bytes, line number and text of each statement that has bytes, under the name of its file. */
export function formatListing(program: Uint8Array, debugInfo: DebugInfo, terminal: Terminal): string {
  const texts = new Map<string, string[]>();
  const linesOf = (file: string) => {
    const lines = texts.get(file) ?? sourceLines(terminal.host.readFile(file));
    texts.set(file, lines);
    return lines;
  };
  const digits = debugInfo.segments.some(({ address, size }) => address + size > 0x10000) ? 8 : 4;
  const labels = labelsOf(debugInfo);

  const rows: string[] = [];
  let file: string | undefined;
  let nextLabel = 0;
  for (const { address, offset, size, kind, location } of debugInfo.lines) {
    if (location.file !== file) rows.push(`${displayPath((file = location.file), terminal)}:`);
    for (; labels[nextLabel]?.offset <= offset; nextLabel++) rows.push(`<${labels[nextLabel].name}>`);
    const bytes = program.subarray(offset, offset + size);
    const isRun =
      (kind === 'fill' || kind === 'padding') &&
      size > BYTES_PER_ROW &&
      bytes.every((byte) => byte === bytes[0]);
    for (let at = 0; at < (isRun ? 1 : size); at += BYTES_PER_ROW) {
      const shown = isRun
        ? `${hexDigits(bytes[0], 2)} x ${size}`
        : hexBytes(bytes.subarray(at, at + BYTES_PER_ROW));
      const source =
        at === 0 ? `${String(location.line).padStart(5)}  ${linesOf(file)[location.line - 1] ?? ''}` : '';
      rows.push(`${hexDigits(address + at, digits)}  ${shown.padEnd(BYTES_PER_ROW * 3)}${source}`.trimEnd());
    }
  }
  return printable(rows.map((row) => `${row}\n`).join(''));
}
