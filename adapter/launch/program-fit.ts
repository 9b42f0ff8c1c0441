import type { Diagnostic } from '../../assembler';
import { SECTOR_SIZE } from '../../emulator';
import { hex, hexBytes, plural } from '../common/format';
import { formatDiagnostic, LaunchError } from '../common/launch-error';
import { hasSignature, SIGNATURE_OFFSET } from '../disk/boot-sector';
import { looksLikeTable, PARTITION_TABLE_OFFSET } from '../disk/partition-table';
import { lineAt } from '../program/debug-info';
import type { Image } from '../program/image';

/** Such a program leaves the signature to its build, so the disk gets one. */
export const endsBeforeSignature = (program: Image): boolean => program.bytes.length <= SIGNATURE_OFFSET;

/** A note if the program has no signature. Throws if that is because it has grown over the place. */
export function checkSignature(program: Image): string | undefined {
  const { bytes, name } = program;
  if (hasSignature(bytes)) return undefined;
  if (endsBeforeSignature(program)) {
    return `${name} is ${plural(bytes.length, 'byte')} with no boot signature; 55 aa was added on the disk.`;
  }
  if (hasSignature(bytes, bytes.length - 2) && bytes.length > SECTOR_SIZE) {
    throw doesNotFit(program, SIGNATURE_OFFSET, bytes.length - SECTOR_SIZE, 'its sector');
  }
  const found = bytes.subarray(SIGNATURE_OFFSET, SECTOR_SIZE);
  const entry = lineAt(program.debugInfo, SIGNATURE_OFFSET);
  const runsThrough =
    entry && (entry.kind === 'code' || (entry.offset < SIGNATURE_OFFSET && found.some(Boolean)));
  if (runsThrough || (entry && bytes.length < SECTOR_SIZE)) {
    const advice = bytes.length > 2 * SECTOR_SIZE ? '; a later stage belongs in "stage2" or "sources"' : '';
    const room = `the ${SIGNATURE_OFFSET} bytes before the boot signature${advice}`;
    throw doesNotFit(program, SIGNATURE_OFFSET, bytes.length - SIGNATURE_OFFSET, room);
  }
  return `${name} has ${hexBytes(found)} at offset ${SIGNATURE_OFFSET}, where a BIOS looks for the signature 55 aa.`;
}

/** Throws if a partition table would replace code, or data that is not a table of the program's own. */
export function checkRoomForTable(program: Image): void {
  const area = program.bytes.subarray(PARTITION_TABLE_OFFSET, SIGNATURE_OFFSET);
  const used = area.findLastIndex(Boolean) + 1;
  const code = program.debugInfo?.lines.findLast(
    ({ kind, offset }) => kind === 'code' && offset < SIGNATURE_OFFSET,
  );
  const codeOver = code ? code.offset + code.size - PARTITION_TABLE_OFFSET : 0;
  const first = lineAt(program.debugInfo, PARTITION_TABLE_OFFSET);
  const straddles = first?.kind === 'data' && first.offset < PARTITION_TABLE_OFFSET && used > 0;
  const placeholder =
    !straddles && (looksLikeTable(area) || first?.kind === 'fill' || first?.kind === 'padding');
  if (codeOver <= 0 && placeholder) return;
  const room = `the ${PARTITION_TABLE_OFFSET} bytes before the partition table at ${hex(PARTITION_TABLE_OFFSET)}`;
  throw doesNotFit(program, PARTITION_TABLE_OFFSET, Math.max(codeOver, used), room);
}

/** `limit` is the offset of the first byte that has no place. */
export function doesNotFit(image: Image, limit: number, excess: number, room: string): LaunchError {
  const message = `${image.name} is ${plural(excess, 'byte')} too large for ${room}`;
  const entry = lineAt(image.debugInfo, limit);
  if (!entry) return new LaunchError(`${message}.`, { programAtFault: true });
  const diagnostic: Diagnostic = {
    severity: 'error',
    message,
    span: { ...(entry.expandedFrom.at(-1)?.location ?? entry.location), length: entry.keyword.length },
    cause: { kind: 'overflow', bytes: excess },
  };
  return new LaunchError(formatDiagnostic(diagnostic), { diagnostics: [diagnostic] });
}
