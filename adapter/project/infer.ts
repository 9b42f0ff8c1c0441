import type { Files } from '../common/files';
import { baseName, directoryOf, withoutExtension } from '../common/paths';
import { Commands } from './make/commands';
import { HERE, type Makefile } from './make/read-makefile';
import { splitShellCommands, splitWords, UNKNOWN } from './make/words';
import { bootedFiles, mediumInCommands } from './qemu-lines';
import {
  type BuildSettings,
  emptySettings,
  type Flag,
  parseCommand,
  type Tool,
  type ToolCommand,
} from './tool-flags';

/** Preprocess, assemble, link in part, link. */
const MAX_COMMANDS = 4;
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

/** Follows a source through the Makefile's commands up to its link, and gathers their settings. */
export function inferSettings(
  makefile: Makefile,
  name: string,
  source: string,
  isNasm: boolean,
  files: Files,
): BuildSettings {
  return new Inference(makefile, source, files).run(name, isNasm);
}

class Inference {
  private readonly settings = emptySettings();
  private readonly commands: Commands;
  private readonly stem: string;

  constructor(
    private readonly makefile: Makefile,
    private readonly source: string,
    private readonly files: Files,
  ) {
    this.commands = new Commands(makefile);
    this.stem = withoutExtension(makefile.wordFor(source));
  }

  run(name: string, isNasm: boolean): BuildSettings {
    const { settings } = this;
    const written = this.commands.consuming(this.source);
    if (written?.tool === 'nasm' || isNasm) return this.followNasm(name, this.chooseNasmCommand());
    let command: ToolCommand | undefined = written ?? this.builtInCompile();
    const preprocesses = preprocessesSource(command, this.source);
    if (preprocesses !== this.source.endsWith('.S')) settings.preprocess = preprocesses;

    for (let count = 0; command && count < MAX_COMMANDS && !settings.linked; count++) {
      for (const flag of command.flags) if (count === 0 || flag.tool === 'as') this.takeSourceFlag(flag);
      if (command.links) this.takeLink(command);
      else if (command.tool === 'objcopy') this.takeUnlinked(command);
      else command = this.commands.consuming(this.makefile.resolve(command.output));
    }
    if (!settings.linked && this.usesBuiltInLink()) this.takeBuiltInLink();
    if (!settings.linked) settings.foreignScripts = this.findForeignScripts();
    if (!preprocesses) settings.defines.clear();
    return settings;
  }

  /** A source may be built in several ways: by two pattern rules, say, or once more as a DOS program. */
  private chooseNasmCommand(): ToolCommand | undefined {
    const { commands, makefile } = this;
    const candidates = commands.allConsuming(this.source).filter(({ tool }) => tool === 'nasm');
    const forBooting = candidates.filter(({ output }) => !/\.(?:com|exe)$/i.test(output));
    const booted = bootedFiles(commands.all);
    return (
      forBooting.find(({ output }) =>
        booted.some((word) => commands.names(word, makefile.resolve(output))),
      ) ??
      forBooting.find(({ output }) => commands.isPrerequisite(makefile.resolve(output))) ??
      forBooting.at(0) ??
      candidates.at(0)
    );
  }

  /** No make has a rule for NASM built in, so only a written command counts. */
  private followNasm(name: string, command: ToolCommand | undefined): BuildSettings {
    const { settings, makefile, commands } = this;
    const output = command && makefile.resolve(command.output);
    const medium = mediumInCommands(
      commands.all,
      (word) => output !== undefined && commands.names(word, output),
    );
    settings.medium = medium && { medium, toldBy: name };
    if (!command || output === undefined) return settings;

    settings.nasm = { workingDirectory: makefile.resolve('.') };
    for (const flag of command.flags) this.takeNasmFlag(flag, settings.nasm);
    const isObject = (settings.nasm.format ?? 'bin') !== 'bin';
    const link = isObject ? commands.consuming(output) : undefined;
    if (link?.links) this.takeLink(link);
    return settings;
  }

  private takeNasmFlag(flag: Flag, nasm: NonNullable<BuildSettings['nasm']>): void {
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

  /** The rules that both makes have built in, with the flag variables of either. */
  private builtInCompile(): ToolCommand {
    const name = this.makefile.wordFor(this.source);
    const object = `${this.stem}.o`;
    const locals = this.commands.localsFor(object, [name], this.stem);
    const flags = name.endsWith('.S')
      ? '$(CPPFLAGS) $(CFLAGS) $(ACFLAGS) $(ASFLAGS) $(AFLAGS)'
      : '$(ASFLAGS) $(AFLAGS)';
    const command = this.commandOf(
      name.endsWith('.S') ? 'cc' : 'as',
      this.makefile.variables.expand(flags, locals),
    );
    return { ...command, output: object, links: false };
  }

  /** LDFLAGS is about this source unless the Makefile links other things by hand and does not list it. */
  private usesBuiltInLink(): boolean {
    const listed = splitWords(this.makefile.variables.expand('$(PROG) $(SRCS)')).map(withoutExtension);
    return listed.includes(this.stem) || !this.commands.explicit.some(({ links }) => links);
  }

  private takeBuiltInLink(): void {
    const { variables } = this.makefile;
    const locals = this.commands.localsFor(this.stem, [`${this.stem}.o`], this.stem);
    this.takeLinkFlags(this.commandOf('cc', variables.expand('$(LDFLAGS)', locals)).flags);
  }

  private takeLink({ flags, inputs, output }: ToolCommand): void {
    this.settings.linked = true;
    this.takeLinkFlags(flags);
    const next = this.commands.consuming(this.makefile.resolve(output));
    this.settings.viaElf = next?.tool === 'objcopy';
    this.takeKeptSections(next);
    const objects = inputs.filter((input) => /\.[oa]$/.test(input));
    if (objects.length > 1) {
      this.settings.doubts.push(
        `links ${objects.length} objects together, but only ${baseName(this.source)} is assembled here`,
      );
    }
  }

  /** `objcopy` straight from the object file leaves every address counted from 0. */
  private takeUnlinked(objcopy: ToolCommand): void {
    this.takeKeptSections(objcopy);
    this.settings.doubts.push(
      'does not link, so its binary has no addresses for global symbols and other sections; here they are filled in',
    );
    Object.assign(this.settings, { linked: true, origin: 0 });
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

  private takeSourceFlag(flag: Flag): void {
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

  private takeLinkFlags(flags: Flag[]): void {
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

  private takeKeptSections(command: ToolCommand | undefined): void {
    const kept = command?.flags.filter(({ name }) => name === '-j' || name === '--only-section') ?? [];
    if (kept.length > 0) this.settings.onlySections = kept.map(({ value }) => value);
  }

  /** A command whose inputs are not all plain names might be this source's after all. */
  private findForeignScripts(): string[] {
    return this.commands.explicit
      .filter(
        ({ links, inputs }) =>
          links &&
          inputs.length > 0 &&
          !inputs.some((input) => input.includes('*') || input.includes(UNKNOWN)),
      )
      .flatMap(({ flags }) => flags.filter(namesScript).map(({ value }) => this.makefile.resolve(value)));
  }

  private isKnown({ name, value }: Flag): boolean {
    if (!value.includes(UNKNOWN)) return true;
    this.settings.doubts.push(`takes ${name} ${shown(value)} from a command, which was not run`);
    return false;
  }

  private commandOf(tool: Tool, flags: string): ToolCommand {
    return parseCommand(tool, splitShellCommands(flags).flat());
  }
}

function preprocessesSource({ tool, flags }: ToolCommand, source: string): boolean {
  if (tool !== 'cc') return tool === 'cpp';
  const language = flags.findLast(({ name }) => name === '-x')?.value;
  return language === undefined ? /\.(?:S|sx)$/.test(source) : language !== 'assembler';
}

function splitAssignment(text: string): [string, string | undefined] {
  const at = text.indexOf('=');
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}

const namesScript = ({ name, value }: Flag): boolean =>
  (name === '-T' || name === '--script') && value !== '';

const isAddress = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= 0xffffffff;

const shown = (word: string): string => word.replaceAll(UNKNOWN, '…').replaceAll(HERE, '.');
