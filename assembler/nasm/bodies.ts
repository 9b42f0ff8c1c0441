import { quote, SourceError } from '../diagnostics';
import { outputTooLarge } from '../layout/object-file';
import { negativeFill } from '../layout/tails';
import { LIMITS } from '../limits';
import { sizeOfItem, writeItem } from './data';
import { assembleInstruction } from './encodings';
import { type Content, headOf } from './output';
import type { Pass } from './pass';
import type { Operand } from './operand';
import type { Body, Statement } from './statement';
import { isNumber } from './sum';
import { siteOf } from './tokens';

/** A negative count is an error only in the last pass, as it may come right. */
function countOf({ value, site }: Operand, operation: string, itemSize: () => number, pass: Pass): number {
  const { blindReads } = pass;
  const count = pass.evaluate(value);
  // Room takes no space until all its symbols have values. In the last pass they were reported as undefined.
  if (pass.blindReads > blindReads && (operation.startsWith('res') || pass.isFinal)) return 0;
  if (count.unknown && pass.isFinal) return 0;
  if (!isNumber(count)) {
    const reason = count.unknown
      ? 'uses a symbol that is not defined before this line'
      : 'is an address; use the distance between two, as in ($ - $$)';
    throw new SourceError(`the count of this ${operation} ${reason}`, site);
  }
  if (count.number >= 0n || !pass.isFinal) return Math.max(Number(count.number), 0);
  if (operation === 'at')
    throw new SourceError('the data has passed this field; give the fields in their order', site);
  if (operation === 'iend')
    throw new SourceError(`the data is longer than its structure, by ${-count.number}`, site);
  throw negativeFill(count.number, itemSize(), operation, site);
}

function warnOfZeros(statement: Statement, pass: Pass): void {
  const { section } = pass.space;
  if (!pass.isFinal || !section?.hasBytes || statement.paddingOf === 'alignb') return;
  const message = `room that is reserved in section ${quote(section.name)} is filled with zeros in the binary`;
  pass.warn('zeroing', message, headOf(statement));
}

/** For a statement that has bytes of its own. */
function checkSpace(statement: Statement, pass: Pass): void {
  const { section } = pass.space;
  if (section?.hasBytes) return;
  const hint = statement.paddingOf === 'align' ? '; use alignb' : '';
  if (!section)
    throw new SourceError(
      `absolute and struc only reserve room, and cannot hold code or data${hint}`,
      headOf(statement),
    );
  pass.warn(
    'other',
    `section ${quote(section.name)} only reserves room, so these bytes are left out${hint}`,
    headOf(statement),
  );
}

function assembleData(
  statement: Statement,
  body: Extract<Body, { kind: 'data' }>,
  times: number,
  pass: Pass,
): void {
  const size = sizeOfItem(body.list, pass);
  if (times > 0 && body.hasRoom) warnOfZeros(statement, pass);
  if (times > 0 && !body.onlyRoom) checkSpace(statement, pass);
  if (!pass.isFinal || body.onlyRoom) return pass.output.fill(statement, size * times);
  if (body.list.kind === 'list' && body.list.items.length === 0)
    pass.warn('db-empty', `this ${statement.operation} has no data`, headOf(statement));
  if (size > LIMITS.outputSize) throw outputTooLarge(headOf(statement));
  const { idlePrefix, calls } = statement;
  if (idlePrefix) {
    const message = `${quote(idlePrefix.text)} is a prefix, and is ignored here; as a label, write $${idlePrefix.text}`;
    pass.warn('other', message, siteOf(idlePrefix, calls));
  }
  const content: Content = { bytes: [], fields: [] };
  pass.unit.reporter.attempt(() => writeItem(body.list, content, pass));
  if (content.bytes.length === size) pass.output.write(statement, content, times);
  else pass.output.fill(statement, size * times);
}

function includedBytes({ name, site, operands }: Extract<Body, { kind: 'incbin' }>, pass: Pass): Uint8Array {
  const { includes, sources } = pass.unit;
  const [skip = 0, count = Infinity] = operands.map((operand) => {
    const number = pass.criticalNumber(operand);
    if (number < 0n) throw new SourceError(`incbin cannot take ${number}`, operand.site);
    return Number(number);
  });
  return sources.readBytes(includes.require(name, site))!.subarray(skip, skip + count);
}

/** Carries out a statement that makes bytes or room, as often as its `times` says. */
export function assembleBody(statement: Statement, body: Body, pass: Pass): void {
  if (body.kind === 'instruction' && !statement.times && pass.space.section?.hasBytes)
    return assembleInstruction(statement, body, 1, pass);
  assembleRepeated(statement, body, pass);
}

function assembleRepeated(statement: Statement, body: Body, pass: Pass): void {
  const itemSize = () => (body.kind === 'data' ? sizeOfItem(body.list, pass) : 1);
  const times = statement.times
    ? countOf(statement.times, statement.paddingOf ?? 'times', itemSize, pass)
    : 1;
  if (body.kind === 'data') return assembleData(statement, body, times, pass);
  if (body.kind === 'reserve') {
    const size = countOf(body.count, statement.operation, () => body.itemSize, pass) * body.itemSize * times;
    if (size > 0) warnOfZeros(statement, pass);
    return pass.output.fill(statement, size);
  }
  if (times === 0) return;
  checkSpace(statement, pass);
  if (body.kind === 'instruction') return assembleInstruction(statement, body, times, pass);
  const bytes = includedBytes(body, pass);
  pass.output.fill(statement, bytes.length * times, bytes);
}
