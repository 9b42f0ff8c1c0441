/** The names that NASM keeps for itself, in lower case. With a `$` before it, any of them is a symbol. */

const words = (text: string): string[] => text.split(/\s+/);

const numbered = (stem: string, first: number, last: number, ending = ''): string[] =>
  Array.from({ length: last - first + 1 }, (_, index) => `${stem}${first + index}${ending}`);

const REGISTERS = new Set([
  ...words('al cl dl bl ah ch dh bh spl bpl sil dil es cs ss ds fs gs segr6 segr7'),
  ...words('ax cx dx bx sp bp si di').flatMap((name) => [name, `e${name}`, `r${name}`]),
  ...['', 'b', 'w', 'd'].flatMap((ending) => numbered('r', 8, 15, ending)),
  ...words('cr dr').flatMap((stem) => numbered(stem, 0, 15)),
  ...words('tr st mm k tmm').flatMap((stem) => numbered(stem, 0, 7)),
  ...words('xmm ymm zmm').flatMap((stem) => numbered(stem, 0, 31)),
  ...numbered('bnd', 0, 3),
]);

/** In bytes. */
export const SIZE_WORDS: ReadonlyMap<string, number> = new Map(
  Object.entries({ byte: 1, word: 2, dword: 4, qword: 8, tword: 10, oword: 16, yword: 32, zword: 64 }),
);

const PREFIXES = new Set(
  words('a16 a32 a64 asp o16 o32 o64 osp lock rep repe repz repne repnz wait xacquire xrelease bnd nobnd'),
);

const KEYWORDS = new Set([
  ...SIZE_WORDS.keys(),
  ...PREFIXES,
  ...words('abs far long near nosplit rel short strict to seg wrt times'),
]);

export const isRegister = (lowerCase: string): boolean => REGISTERS.has(lowerCase);

export const isPrefix = (lowerCase: string): boolean => PREFIXES.has(lowerCase);

export const isKeyword = (lowerCase: string): boolean => KEYWORDS.has(lowerCase);
