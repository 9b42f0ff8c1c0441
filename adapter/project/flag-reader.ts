import type { Files } from '../common/files';
import { baseName, directoryOf } from '../common/paths';
import { HERE, type Makefile } from './make/read-makefile';
import { UNKNOWN } from './make/words';
import type { BuildSettings, Flag, ToolCommand } from './tool-flags';

/** Any other level is the default. */
const NASM_OPTIMIZATIONS = new Map<string, 0 | 1>([
  ['-O0', 0],
  ['-O1', 1],
]);
const NASM_FORMATS = new Map<string, 'bin' | 'elf32' | 'elf64'>([
  ['bin', 'bin'],
  ['elf', 'elf32'],
  ['elf32', 'elf32'],
  ['elf64', 'elf64'],
]);

/** Turns the flags of a Makefile's commands into settings for our assembler. */
export class FlagReader {
  constructor(
    private readonly settings: BuildSettings,
    private readonly makefile: Makefile,
    private readonly files: Files,
  ) {}

  takeNasmFlag(flag: Flag, nasm: NonNullable<BuildSettings['nasm']>): void {
    const { name, value } = flag;
    const { defines, doubts } = this.settings;
    if (/^-d$/i.test(name) && this.isKnown(flag)) {
      // Unlike a C compiler, NASM gives a bare name no value.
      const [key, text = ''] = splitAssignment(value);
      defines.set(key, text);
    } else if (/^-[ui]$/i.test(name)) {
      this.takeSourceFlag({ ...flag, name: name.toUpperCase() });
    } else if (/^(?:-p|--include)$/i.test(name) && this.isKnown(flag)) {
      nasm.preIncludes = [...(nasm.preIncludes ?? []), value.replaceAll(HERE, '.')];
    } else if (name === '-f') {
      nasm.format = NASM_FORMATS.get(value.toLowerCase());
      if (!nasm.format) doubts.push(`asks NASM for the format ${shown(value)}, which is not followed`);
    } else if (name.startsWith('-O')) {
      nasm.optimization = NASM_OPTIMIZATIONS.get(name);
    }
  }

  takeSourceFlag(flag: Flag): void {
    const { defines, symbols, includePaths } = this.settings;
    const { name, value, tool } = flag;
    if (name === '-D' && tool !== 'as' && this.isKnown(flag)) {
      const [key, text = '1'] = splitAssignment(value);
      if (/^[a-z_]/i.test(key)) defines.set(key, text);
    } else if (name === '-U') {
      defines.delete(value);
    } else if (name.endsWith('-defsym') && tool !== 'ld' && this.isKnown(flag)) {
      const [key, text] = splitAssignment(value);
      if (text) symbols.set(key, text);
    } else if (['-I', '-isystem', '-iquote'].includes(name) && !value.includes(UNKNOWN)) {
      const path = this.makefile.resolve(value);
      this.makefile.variables.spend(includePaths.length + 1000);
      if (!includePaths.includes(path) && this.files.listDirectory(path).length > 0) includePaths.push(path);
    } else if (name === '-include') {
      this.settings.doubts.push(
        `passes -include ${shown(value)}, which is not followed: write #include in the source`,
      );
    } else if (tool === 'as' && /^-(n|O.?|mtune=.*|march=.*)$/.test(name)) {
      this.settings.doubts.push(
        `passes ${shown(name)} to the assembler, which is not followed: padding or encodings may differ`,
      );
    }
  }

  takeLinkFlags(flags: Flag[]): void {
    const { settings } = this;
    for (const flag of flags) {
      const { name, value, tool } = flag;
      const [key, assigned] = splitAssignment(value);
      const section =
        name === '--section-start' ? key : /^-T(text|data|bss)$/.exec(name)?.[1].replace(/^/, '.');
      if (section !== undefined && this.isKnown(flag)) {
        this.takeSectionStart(section, assigned ?? value);
      } else if (namesScript(flag) && this.isKnown(flag)) {
        this.takeScript(value);
      } else if (name === '--defsym' && tool === 'ld' && assigned && this.isKnown(flag)) {
        settings.symbols.set(key, assigned);
      }
    }
    const isPacked = flags.some(({ name }) => ['-N', '-n', '--omagic', '--nmagic'].includes(name));
    if (settings.origin !== undefined && !isPacked) settings.pageAligned = true;
    this.takeOriginVariable();
  }

  private takeScript(word: string): void {
    const path = this.makefile.resolve(word);
    if (this.files.listDirectory(directoryOf(path)).includes(baseName(path)))
      this.settings.linkerScript = path;
    else if (!this.settings.symbols.has('ORG'))
      this.settings.doubts.push(`names the linker script ${shown(word)}, which is not there`);
  }

  private takeSectionStart(section: string, text: string): void {
    const { settings } = this;
    // ld reads this number as hex, with or without the 0x.
    const address = Number(`0x${text.replace(/^0x/i, '')}`);
    if (!isAddress(address))
      settings.doubts.push(`starts ${section} at "${shown(text)}", which is not an address`);
    else if (section === '.text') settings.origin = address;
    else settings.sectionStarts = { ...settings.sectionStarts, [section]: address };
  }

  takeKeptSections(command: ToolCommand | undefined): void {
    const kept = command?.flags.filter(({ name }) => name === '-j' || name === '--only-section') ?? [];
    if (kept.length > 0) this.settings.onlySections = kept.map(({ value }) => value);
  }

  /** FreeBSD hands these to a linker script that does nothing but place the sections there. */
  private takeOriginVariable(): void {
    const { settings, makefile } = this;
    const handedOver = settings.symbols.get('ORG');
    if (settings.origin !== undefined || (handedOver === undefined && settings.linkerScript !== undefined))
      return;
    const values = [handedOver, makefile.variables.valueOf('ORG'), makefile.variables.valueOf('ORG1')];
    const origin = values.map((value) => Number(value?.trim() || NaN)).find(isAddress);
    if (origin === undefined) return;
    Object.assign(settings, { origin, linkerScript: undefined });
    settings.symbols.delete('ORG');
  }

  private isKnown({ name, value }: Flag): boolean {
    if (!value.includes(UNKNOWN)) return true;
    this.settings.doubts.push(`takes ${name} ${shown(value)} from a command, which was not run`);
    return false;
  }
}

function splitAssignment(text: string): [string, string | undefined] {
  const at = text.indexOf('=');
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}

export const namesScript = ({ name, value }: Flag): boolean =>
  (name === '-T' || name === '--script') && value !== '';

const isAddress = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= 0xffffffff;

const shown = (word: string): string => word.replaceAll(UNKNOWN, '…').replaceAll(HERE, '.');
