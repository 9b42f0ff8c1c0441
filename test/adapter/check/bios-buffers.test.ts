import { describe, it } from 'vitest';
import { chs, expectMarks, safe } from './support';

describe('a disk read to a buffer above 1 MiB', () => {
  const read = `push $0xffff; pop %es; ${chs('$0x1010')}; int $0x13`;

  it('wraps round while A20 is off', () => expectMarks(safe(`${read} # <- a20-assumed`)));

  it('is fine once A20 is on', () => expectMarks(safe(`mov $0x2401,%ax; int $0x15\n${read}`)));
});
