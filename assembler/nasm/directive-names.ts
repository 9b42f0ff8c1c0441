const TESTS = ',ctx,def,defalias,empty,env,id,idn,idni,macro,num,str,token,usable,using'.split(',');

const PREPROCESSOR = `define idefine xdefine ixdefine assign iassign defstr idefstr deftok ideftok defalias
  idefalias undef undefalias aliases strcat strlen substr macro imacro endmacro exitmacro unmacro unimacro rotate
  rep endrep exitrep else endif include pathsearch depend use push pop repl arg local stacksize error warning
  fatal pragma line clear`;

const ASSEMBLER = `db dw dd dq dt do dy dz resb resw resd resq rest reso resy resz incbin equ times org bits use16
  use32 use64 cpu default float section segment absolute align alignb sectalign struc endstruc istruc at iend
  extern required global static common`;

/** In lower case, those of the preprocessor with their `%`. */
export const NASM_DIRECTIVE_NAMES: readonly string[] = [
  ...ASSEMBLER.split(/\s+/),
  ...PREPROCESSOR.split(/\s+/).map((name) => `%${name}`),
  ...['%if', '%ifn', '%elif', '%elifn'].flatMap((start) => TESTS.map((test) => start + test)),
];
