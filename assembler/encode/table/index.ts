import { ARITHMETIC } from './arithmetic';
import { CONTROL } from './control';
import { DATA_MOVES } from './moves';
import type { Row } from './row';
import { SYSTEM } from './system';
import { VECTOR } from './vector';
import { X87 } from './x87';

export const ROWS: readonly Row[] = [...DATA_MOVES, ...ARITHMETIC, ...CONTROL, ...SYSTEM, ...X87, ...VECTOR];

/** Names that only GNU as knows, with those that Intel's manual has for them. */
export const GNU_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...{ movsb: 'movsx', movsw: 'movsx', movsl: 'movsxd', movzb: 'movzx', movzw: 'movzx', movabs: 'mov' },
    ...{ cbtw: 'cbw', cwtd: 'cwd', cwtl: 'cwde', cltd: 'cdq', cltq: 'cdqe', cqto: 'cqo', clr: 'xor' },
    ...{ smov: 'movs', scmp: 'cmps', ssto: 'stos', slod: 'lods', ssca: 'scas' },
    ...{ lcall: 'lcall', ljmp: 'ljmp', lret: 'lret' },
    ...{ fldt: 'fld', fstpt: 'fstp', fildll: 'fild', fistpll: 'fistp', fisttpll: 'fisttp' },
    ...{ fcompi: 'fcomip', fucompi: 'fucomip' },
    ...{ fcmovnae: 'fcmovb', fcmovna: 'fcmovbe', fcmovae: 'fcmovnb', fcmova: 'fcmovnbe' },
  }),
);

/** The same for NASM. */
export const NASM_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({ retn: 'ret', int01: 'int1', icebp: 'int1', int03: 'int3' }),
);
