import { mnemonicsOf } from '../../../assembler/encode/mnemonics';

const STRING_INSTRUCTION = /\b(movs|cmps|stos|lods|scas|ins|outs|xlat|s(mov|cmp|sto|lod|sca))[bwldq]? /;
const BARE_OR_INDEXED = /(^|[ ,:])[^ ,:%()$]+(,|$)|,(%\w+|\d)\)|^([\w.]+ )?addr\d/;
const TARGET_BEYOND_SEGMENT = /\b(j\w+|call[wl]?) (%.s:)?-?(0x\w{4,}|\d{3}|1\b)/;

/** GNU as takes these lines and gives bytes that do not do what they say. We refuse them. */
const REFUSED_IN_GNU = [
  // It ignores the operand.
  (line) => STRING_INSTRUCTION.test(line) && BARE_OR_INDEXED.test(line),
  (line) => STRING_INSTRUCTION.test(line) && /\((%[a-d]x|%[sb]p|%[sd]i|%r\d+w)\b/.test(line),
  // It wraps the target around.
  (line) => TARGET_BEYOND_SEGMENT.test(line),
  // The prefix contradicts another, or the size of the operand.
  (line) => /rex.w/.test(line) && /data16| f(?!s )\w+ /.test(line),
  (line) => /rex.w .*\b(call|jmp)w /.test(line),
  // It takes the suffix for `.s`, and so `fstps` for `fst`.
  (line) => /rex\.\w .*\bf\w{3}s /.test(line),
  // This form came with SSE4.1.
  (_, bytes) => bytes.includes('0f3a15'),
  // With REX, AH would be SPL.
  (line) => /rex.*\b[a-d]h\b/.test(line),
  // It takes any size of the count register for CL.
  (line) => /\b(sh[lr]d?|sa[lr]|r[oc][lr])\w? .*\b(cx|[er]cx)\b/.test(line),
];

const REFUSED_IN_INTEL = [
  (line) =>
    STRING_INSTRUCTION.test(line) &&
    /[-+*\]]%?[a-z[]|\*|(^|[ :[,])-?(\d|base|late|early)[\w+-]*\]?(,|$)|addr\d|\b([a-d]x|[sb]p|[sd]i)\]/.test(
      line.replace(/[-+](early|late|base)/g, ''),
    ),
  // A size on a number, or a suffix on an x87 instruction, may give another size than it names.
  (line) => /ptr (offset |[-(\d]|not|early|late)[^[]*?(,|:|$)/.test(line),
  (line) => /\bf\w+[bwdq] /.test(line) && !mnemonicsOf('intel').find(/\bf(?!s )\w+/.exec(line)[0]),
  // Whether it is a number or memory depends on how GNU as stores the expression.
  (line) =>
    /(alias|span|late\w*)\)*( or |[-+*])|( or |[-+*(])\(*(alias|span|late)/.test(
      line.replace(/\S*\[.*\]/, ''),
    ),
  // `offset` covers only the first term.
  (line) => /offset [^,]*([\w)][-+*]| or |not )|offset -/.test(line.replace('base+2', '')),
  (line) => /(prefetch|clflush|invlpg).*fword/.test(line),
  // The colon of a far address binds tighter than an operator, and `near ptr` drops the brackets.
  (line) => /(jmp|call)\w? [^:]*(offset|[-+*]|not|shl)[^:]*:/.test(line) || /near ptr (%?.s:)?\[/.test(line),
  // It takes some such pointers for the target itself.
  (line) => /far ptr \[[^\]]*\]$/.test(line) && !/\b[er]?([a-d]x|[sd]i|[sb]p)\b|\br\d/.test(line),
  // A prefix does not say how much memory is meant.
  (line) => /^(\w+ )?(rex|data)/.test(line) && /\b(f(?!s )\w+|mov[sz]x|cvtsi2s.) (?!.*ptr)/.test(line),
  // It takes the target for a pointer in memory.
  (line) => /\b(l?jmp[wdq]|lcall[wdq]?|ljmp) [^[,]+$/.test(line),
  // It wraps the target around.
  (line) => /\b(j\w+|call[wd]?) .*(0x\w{4,}|\d{3}|-1\b)/.test(line),
];

const REFUSED_IN_NASM = [
  // It drops the word without a warning.
  (line) => /\b(byte|[dqto]?word) (x?mm|[cdt]r|st)\d/.test(line),
  (line) => /(\bmm\d|\bcmpsd xmm\d+), ?oword/.test(line),
  (line) => /\bo64 |\b(a\d\d|asp) .*(loop.*cx|cxz)/.test(line),
  // It takes the form that came with SSE4.1.
  (_, bytes) => bytes.includes('0f3a15'),
];

/** nasm refuses the right size on some operands of vector instructions and double shifts. We take it. */
const ACCEPTED_IN_NASM = /(\bx?mm\d|\bsh[lr]d ).*\b(byte|[dqo]?word) |\b(byte|[dqo]?word) .*\bx?mm\d/;

const REFUSED = {
  att: REFUSED_IN_GNU,
  intel: [...REFUSED_IN_GNU, ...REFUSED_IN_INTEL],
  nasm: REFUSED_IN_NASM,
};

/** Whether we mean to differ from the tool on this line. We never give other bytes than it does. */
export function differsOnPurpose({ line, ours, gnu, nasm }, syntax) {
  if (nasm === 'rejected') return ACCEPTED_IN_NASM.test(line);
  return ours === 'rejected' && REFUSED[syntax].some((applies) => applies(line, nasm ?? gnu));
}
