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
  // This form came with SSE4.1.
  (line) => /pextrw/.test(line) && !/\b[er]\w+$/.test(line.split(',').at(line.includes('$') ? -1 : 0)),
  // With REX, AH would be SPL.
  (line) => /rex.*\b[a-d]h\b/.test(line),
  // It takes any size of the count register for CL, and `xrstors` is beyond our table.
  (line) => /sh[lr]d\w? .*\b(cx|[er]cx)\b|xrstors|xsaves/.test(line),
];

const REFUSED_IN_INTEL = [
  (line) =>
    STRING_INSTRUCTION.test(line) &&
    /\*|\][[]|\w\+[a-z]|(^|[ :[,])-?(\d|base|late|early)[\w+-]*\]?(,|$)|addr\d|\b([a-d]x|[sb]p|[sd]i)\]/.test(
      line,
    ),
  // A size on a number, or a suffix on an x87 instruction, may give another size than it names.
  (line) => /ptr (offset |[-(\d]|not|early|late)[^[]*?(,|:|$)/.test(line),
  (line) => /\bf\w+[bwdq] /.test(line) && !mnemonicsOf('intel').find(/\bf(?!s )\w+/.exec(line)[0]),
  (line) => /(prefetch|clflush|invlpg).*fword/.test(line),
  // The colon of a far address binds tighter than an operator, and `near ptr` drops the brackets.
  (line) => /(jmp|call)\w? [^:]*(offset|[-+*]|not|shl)[^:]*:/.test(line) || /near ptr (%?.s:)?\[/.test(line),
  // A prefix does not say how much memory is meant.
  (line) => /^(\w+ )?(rex|data)/.test(line) && /\b(f(?!s )\w+|mov[sz]x|cvtsi2s.) (?!.*ptr)/.test(line),
  // It takes the target for a pointer in memory.
  (line) => /\b(l?jmp[wdq]|lcall[wdq]?|ljmp) [^[,]+$/.test(line),
  // It wraps the target around.
  (line) => /\b(j\w+|call[wd]?) .*(0x\w{4,}|\d{3}|-1\b)/.test(line),
];

export const refusedOnPurpose = ({ line, ours }, syntax) =>
  ours === 'rejected' &&
  [...REFUSED_IN_GNU, ...(syntax === 'intel' ? REFUSED_IN_INTEL : [])].some((applies) => applies(line));
