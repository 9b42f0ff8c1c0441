/** Where the assembler reads sources, includes and linker scripts. */
export interface SourceFiles {
  /** Undefined when there is no such file. May throw an Error whose message says why it is unreadable. */
  read(path: string): Uint8Array | undefined;
}

/** The languages that `assemble` takes. GNU's `.intel_syntax` is `gas`. */
export type Syntax = 'gas' | 'nasm';

export interface AssembleOptions {
  /** A GAS source whose name ends in `.S` goes through the C preprocessor. */
  path: string;
  files: SourceFiles;
  /** Told from the text when absent; see `detectSyntax`. */
  syntax?: Syntax;
  /** Whether to run the C preprocessor, whatever the name. */
  preprocess?: boolean;
  /** Macros for NASM and `.S`, symbols for `.s`. */
  defines?: Record<string, string>;
  /** Assembler symbols whatever the file's name, as `as --defsym` gives them. */
  symbols?: Record<string, string>;
  includePaths?: string[];
  /** For NASM: files to read before the source, as `nasm -P` gives them. */
  preIncludes?: string[];
  /** For NASM: where `nasm` would run. `%include` and `incbin` look there first. */
  workingDirectory?: string;
  /**
   * For NASM, as `nasm -f` gives it. An ELF source is linked as a GAS source is. When absent it is `bin`,
   * unless the source has no `org` and shows that it is for a linker, or there is a linker script.
   */
  format?: 'bin' | 'elf32' | 'elf64';
  /** For NASM, as `nasm -O0` and `-O1` give it. When absent, every instruction takes its shortest form. */
  optimization?: 0 | 1;
  /** Take a source that needs symbols from other files, and list those places in `Assembly.openPlaces`. */
  leaveOpen?: boolean;
  /**
   * Link address of `.text`; when absent, the linker script's, or else 0x7c00.
   * In a NASM `bin` source `org` wins, and with neither it is 0.
   */
  origin?: number;
  /** Link addresses of other output sections, as `ld -Tdata` and `--section-start` give them. */
  sectionStarts?: Record<string, number>;
  /** Without a script: start `.rodata` and `.data` on new pages, as `ld` does unless it is given `-N` or `-n`. */
  pageAligned?: boolean;
  /** The build links an ELF file and then runs `objcopy`. That changes the meaning of `NOLOAD`. */
  viaElf?: boolean;
  /** The output sections to write, as `objcopy -j` picks them; all when absent. */
  onlySections?: string[];
  linkerScript?: string;
}

/** Lines and columns count from 1. */
export interface SourceLocation {
  file: string;
  line: number;
  column: number;
}

/** A stretch of one line. */
export interface SourceSpan extends SourceLocation {
  length: number;
}

export interface Diagnostic {
  severity: 'error' | 'warning' | 'note';
  message: string;
  span: SourceSpan;
  /** The macro calls and includes that led here, innermost first. */
  related?: { message: string; location: SourceLocation }[];
  /** Set where an editor can act on the cause. */
  cause?:
    /** `external`: it is declared or called as if it were in another file, so `leaveOpen` would suit. */
    | { kind: 'undefined-symbol'; name: string; external?: boolean }
    | { kind: 'missing-include'; name: string }
    | { kind: 'unsupported'; feature: string }
    | { kind: 'overflow'; bytes: number };
  /** Edits that would mend it, the likeliest first. Each stands alone. */
  fixes?: Fix[];
}

/** Replaces the text at `span`, which may be empty, with `text`. */
export interface Fix {
  title: string;
  span: SourceSpan;
  text: string;
}

/** The bytes of one statement. */
export interface LineEntry {
  /** Into `Assembly.bytes`. */
  offset: number;
  /** The link address. */
  address: number;
  size: number;
  /** Padding comes from `.org`, alignment and the linker; `.fill`, `.space`, `resb` and `times` of data are `fill`. */
  kind: 'code' | 'data' | 'fill' | 'padding';
  bits: 16 | 32 | 64;
  /** It is written with the destination first: in NASM, or under `.intel_syntax`. */
  intel: boolean;
  /** The mnemonic or directive as written, in lower case. */
  operation: string;
  /** For data, the size of one item. */
  itemSize?: number;
  /** For data, whether it is written with a string. */
  isText?: boolean;
  /** Where the statement is written: inside the macro's body, if it came from one. */
  location: SourceLocation;
  /** The macro calls that produced it, innermost first. */
  expandedFrom: { macro: string; location: SourceLocation }[];
}

export interface AssemblySymbol {
  /** A NASM local label has its full name, `main.loop`. Its spans cover what is written: that, or `.loop`. */
  name: string;
  /** A `label` is an address in the program; a `constant` comes from `.set`, `=`, `equ` or a `struc`. */
  kind: 'label' | 'constant' | 'macro' | 'define';
  /** Absent for macros, and for defines that are not numbers. */
  value?: number;
  /** For a label within the image, its place in `Assembly.bytes`. */
  offset?: number;
  /** Absent for what was defined from outside the source. */
  definition?: SourceSpan;
  /** Each place where the name is written, the definition aside. */
  references: SourceSpan[];
  /** A numeric label such as `1:`. Each definition is its own symbol. */
  numeric?: boolean;
  /** A macro pieced the name together, so `definition` does not spell it and it cannot be renamed. */
  generated?: boolean;
}

/**
 * A field that holds the address of something in another file, or the distance to it. Where linking with other files
 * would move the source's own sections, the fields that depend on those are open too, and are named after the section.
 */
export interface OpenPlace {
  /** Into `Assembly.bytes`. */
  offset: number;
  size: number;
  name: string;
}

export interface Assembly {
  syntax: Syntax;
  /** False if there is an error. Then the rest is a best effort for the editor, and must not be run. */
  ok: boolean;
  /** The flat binary, as `nasm -f bin` or `ld --oformat binary` writes it. */
  bytes: Uint8Array;
  /** The link address of `bytes[0]`. */
  origin: number;
  diagnostics: Diagnostic[];
  /** In order of offset; statements without bytes have no entry. */
  lines: LineEntry[];
  symbols: AssemblySymbol[];
  /** Only with `leaveOpen`, in order of offset. Linking with other files gives these other bytes. */
  openPlaces: OpenPlace[];
  /** Lines left out by a false `#if`, `.if` or `%if`. */
  inactive: { file: string; firstLine: number; lastLine: number }[];
  /** Every file that was read, the main source first. */
  files: string[];
}
