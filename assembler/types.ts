/** Where the assembler reads sources, includes and linker scripts. */
export interface SourceFiles {
  /** Undefined when there is no such file. May throw an Error whose message says why it is unreadable. */
  read(path: string): Uint8Array | undefined;
}

export interface AssembleOptions {
  /** A name ending in `.S` goes through the C preprocessor. */
  path: string;
  files: SourceFiles;
  /** Whether to run the C preprocessor, whatever the name. */
  preprocess?: boolean;
  /** Macros for `.S`, symbols for `.s`. */
  defines?: Record<string, string>;
  /** Assembler symbols whatever the file's name, as `as --defsym` gives them. */
  symbols?: Record<string, string>;
  includePaths?: string[];
  /** Link address of `.text`; when absent, the linker script's, or else 0x7c00. */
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
    | { kind: 'undefined-symbol'; name: string }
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
  /** Padding comes from `.org`, alignment and the linker; `.fill` and `.space` are `fill`. */
  kind: 'code' | 'data' | 'fill' | 'padding';
  bits: 16 | 32;
  /** The mnemonic or directive as written, in lower case. */
  operation: string;
  /** For data, the size of one item. */
  itemSize?: number;
  /** Where the statement is written: inside the macro's body, if it came from one. */
  location: SourceLocation;
  /** The macro calls that produced it, innermost first. */
  expandedFrom: { macro: string; location: SourceLocation }[];
}

export interface AssemblySymbol {
  name: string;
  /** A `label` is an address in the program; a `constant` comes from `.set`, `=` or a define. */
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

export interface Assembly {
  /** False if there is an error. Then the rest is a best effort for the editor, and must not be run. */
  ok: boolean;
  /** The flat binary, as `ld --oformat binary` writes it. */
  bytes: Uint8Array;
  /** The link address of `bytes[0]`. */
  origin: number;
  diagnostics: Diagnostic[];
  /** In order of offset; statements without bytes have no entry. */
  lines: LineEntry[];
  symbols: AssemblySymbol[];
  /** Lines left out by a false `#if` or `.if`. */
  inactive: { file: string; firstLine: number; lastLine: number }[];
  /** Every file that was read, the main source first. */
  files: string[];
}
