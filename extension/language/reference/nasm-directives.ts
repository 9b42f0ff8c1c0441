import type { DirectiveRow } from './directives';

const ANY_CASE = 'The form with `i` matches the name in any letter case.';

const SIZES = { w: 2, d: 4, q: 8, t: 10, o: 16, y: 32, z: 64 };

const WIDE_DATA = Object.entries(SIZES).flatMap(([letter, size]): DirectiveRow[] => [
  [
    `d${letter}`,
    'value, …',
    `${size} bytes for each value, the lowest first${size === 2 ? ': `dw 0xaa55` is 55 aa' : ''}.`,
  ],
  [`res${letter}`, 'count', `Room for \`count\` items of ${size} bytes. See \`resb\`.`],
]);

/** What follows `%if` in the name, the operands, and what must hold. */
const TESTS: [ending: string, operands: string, condition: string][] = [
  ['', 'value', 'the value is not zero'],
  ['def', 'name', "the name comes from a `%define`, or from the build's `defines`"],
  ['defalias', 'name', 'the name comes from a `%defalias`'],
  ['macro', 'name count', 'there is such a `%macro`'],
  ['ctx', 'name', 'the last context that `%push` began has this name'],
  ['idn', 'text, text', 'the two texts are the same'],
  ['idni', 'text, text', 'the two texts are the same but for letter case'],
  ['id', 'text', 'the text starts with a name'],
  ['num', 'text', 'the text starts with a number'],
  ['str', 'text', 'the text starts with a string'],
  ['token', 'text', 'the text is exactly one token'],
  ['empty', 'text', 'the text is empty'],
  ['env', 'name', 'the environment has this variable'],
  ['usable', 'package', '`%use` knows the package'],
  ['using', 'package', '`%use` has loaded the package'],
];

const CONDITIONALS = TESTS.flatMap(([ending, operands, condition]): DirectiveRow[] => [
  [`%if${ending}`, operands, `Keeps what follows if ${condition}.`],
  [`%ifn${ending}`, operands, `Keeps what follows unless ${condition}.`],
  [`%elif${ending}`, operands, `If no branch before was kept, keeps what follows if ${condition}.`],
  [`%elifn${ending}`, operands, `If no branch before was kept, keeps what follows unless ${condition}.`],
]);

export const NASM_DIRECTIVES: DirectiveRow[] = [
  ['db', 'value, …', 'One byte for each value, and the bytes of each string. No zero is added.'],
  [
    'resb',
    'count',
    'Room for `count` bytes. In `.bss`, `absolute` and `struc` it is not in the binary, and nothing clears it at boot. Elsewhere it is filled with zeros.',
  ],
  ...WIDE_DATA,
  ['incbin', '"file", skip, count', "The file's bytes, or `count` of them after the first `skip`."],
  ['equ', 'value', 'Gives the name before it a value, once and for all. Makes no bytes.'],
  [
    'times',
    'count statement',
    'Repeats the rest of the line. `times 510 - ($ - $$) db 0` pads up to the signature, and its count is negative when the code is too long.',
  ],
  [
    'org',
    'address',
    'Says at which offset the binary will lie in memory, so that labels come out right. It neither pads nor loads anything.',
  ],
  [
    'bits',
    '16, 32 or 64',
    'Assembles what follows for a code segment of this width. It does not switch the processor: a far jump does.',
  ],
  ['use16 use32 use64', '', 'The same as `bits` with this number.'],
  ['cpu', 'processor', 'Refuses the instructions that came after this processor, such as `8086` or `386`.'],
  [
    'default',
    'rel or abs',
    'Chooses whether `[label]` in 64-bit code counts from the next instruction or from 0.',
  ],
  ['float', 'option', 'Chooses how floating-point constants are rounded.'],
  [
    'section segment',
    'name options',
    'Goes on in the named section. `start=` and `follows=` place it in the binary; `vstart=` gives the address at which it will run.',
  ],
  [
    'absolute',
    'address',
    'Lets the labels that follow count from this address without making bytes, to name memory outside the binary.',
  ],
  [
    'align',
    'bytes, filling',
    'Pads to a multiple of `bytes` from the start of the section, with `nop` unless told otherwise.',
  ],
  ['alignb', 'bytes', 'As `align`, but with `resb`: for `.bss`, `absolute` and `struc`.'],
  ['sectalign', 'bytes', 'Raises the alignment of the whole section.'],
  [
    'struc',
    'name',
    'Names the fields of a record, up to `endstruc`. Each label is its offset, and `name_size` the size. Makes no bytes.',
  ],
  ['endstruc', '', 'Ends a `struc`.'],
  ['istruc', 'name', 'Makes the bytes of one record, up to `iend`. Fields that no `at` fills are zero.'],
  ['at', 'field, data', 'In an `istruc`, moves on to the field and fills it.'],
  ['iend', '', 'Ends an `istruc`.'],
  [
    'extern required',
    'name, …',
    'Says that another file defines the names. A linker must then fill them in.',
  ],
  ['global', 'name, …', 'Lets the linker see the names. Makes no bytes.'],
  ['static', 'name', 'Keeps the name to this file.'],
  ['common', 'name size', 'Asks the linker for `size` bytes that all files share.'],

  [
    '%define %idefine',
    'name text',
    `Replaces the name with the text from here on. \`name(a, b)\` takes arguments. ${ANY_CASE}`,
  ],
  [
    '%xdefine %ixdefine',
    'name text',
    'As `%define`, but macros in the text are replaced now, not at each use.',
  ],
  [
    '%assign %iassign',
    'name value',
    'Works out the value now, and defines the name as that number. It may be assigned again.',
  ],
  ['%defstr %idefstr', 'name text', 'Defines the name as the text in quotes.'],
  ['%deftok %ideftok', 'name "text"', 'Defines the name as the text without its quotes.'],
  ['%defalias %idefalias', 'name other', 'Makes a second name for a `%define`.'],
  ['%undef', 'name', 'Forgets a `%define`.'],
  ['%undefalias', 'name', 'Forgets a second name, and keeps the macro.'],
  ['%aliases', 'on or off', 'Chooses whether the names from `%defalias` are followed.'],
  ['%strcat', 'name "text", …', 'Defines the name as the strings joined together.'],
  ['%strlen', 'name "text"', 'Defines the name as the length of the string.'],
  [
    '%substr',
    'name "text" start, length',
    'Defines the name as a part of the string. The first character is number 1.',
  ],
  [
    '%macro %imacro',
    'name count defaults',
    `Defines a macro, up to \`%endmacro\`. In it, \`%1\` is the first argument, \`%0\` their number, and \`%%name\` a label of that call alone. The count may be a range, \`1-3\` or \`1-*\`; with \`+\` the last argument takes the rest. ${ANY_CASE}`,
  ],
  ['%endmacro %endm', '', "Ends a macro's definition."],
  ['%exitmacro', '', 'Leaves the macro early.'],
  ['%unmacro %unimacro', 'name count', 'Forgets a macro.'],
  ['%rotate', 'count', "Turns the macro's arguments to the left: after `%rotate 1`, `%1` is what `%2` was."],
  ['%rep', 'count', 'Repeats the lines up to `%endrep`.'],
  ['%endrep', '', 'Ends a `%rep`.'],
  ['%exitrep', '', 'Leaves the `%rep` early.'],
  ...CONDITIONALS,
  ['%else', '', 'Keeps what follows if no branch before was kept.'],
  ['%endif', '', 'Ends an `%if`.'],
  ['%include', '"file"', "Puts the file's text here."],
  ['%pathsearch', 'name "file"', 'Defines the name as the path at which `%include` would find the file.'],
  ['%depend', '"file"', 'Lists the file among those that the build depends on. Makes no bytes.'],
  ['%use', 'package', "Loads one of NASM's own sets of macros, such as `altreg` or `smartalign`."],
  [
    '%push',
    'name',
    'Begins a context. Labels and macros written `%$name` belong to it, so several macros can share them.',
  ],
  ['%pop', 'name', 'Ends the last context.'],
  ['%repl', 'name', 'Renames the last context, and keeps its labels.'],
  ['%arg', 'name:size, …', "Names a function's arguments by their places above BP."],
  ['%local', 'name:size, …', "Names a function's variables by their places below BP."],
  [
    '%stacksize',
    'model',
    'Tells `%arg` and `%local` the shape of a stack frame: `small`, `large`, `flat` or `flat64`.',
  ],
  ['%error', 'message', 'Fails the build.'],
  ['%fatal', 'message', 'Fails the build, and reads no further.'],
  ['%warning', 'message', 'Gives a warning.'],
  ['%pragma', 'group option', 'Passes an option to NASM, which ignores those that it does not know.'],
  ['%line', 'number file', 'Says from which line of another file this text was made.'],
  ['%clear', '', 'Forgets all macros.'],
];
