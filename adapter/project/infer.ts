import type { Files } from '../common/files';
import { baseName, withoutExtension } from '../common/paths';
import { FlagReader, namesScript } from './flag-reader';
import { Commands } from './make/commands';
import type { Makefile } from './make/read-makefile';
import { localsFor } from './make/recipes';
import { splitShellCommands, splitWords, UNKNOWN } from './make/words';
import { bootedFiles, mediumInCommands } from './emulators/boot-medium';
import { type BuildSettings, emptySettings, parseCommand, type Tool, type ToolCommand } from './tool-flags';

/** Preprocess, assemble, link in part, link. */
const MAX_COMMANDS = 4;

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
  private readonly flags: FlagReader;
  private readonly stem: string;

  constructor(
    private readonly makefile: Makefile,
    private readonly source: string,
    files: Files,
  ) {
    this.commands = new Commands(makefile);
    this.flags = new FlagReader(this.settings, makefile, files);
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
      for (const flag of command.flags)
        if (count === 0 || flag.tool === 'as') this.flags.takeSourceFlag(flag);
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
    for (const flag of command.flags) this.flags.takeNasmFlag(flag, settings.nasm);
    const isObject = (settings.nasm.format ?? 'bin') !== 'bin';
    const link = isObject ? commands.consuming(output) : undefined;
    if (link?.links) this.takeLink(link);
    return settings;
  }

  /** The rules that both makes have built in, with the flag variables of either. */
  private builtInCompile(): ToolCommand {
    const name = this.makefile.wordFor(this.source);
    const object = `${this.stem}.o`;
    const locals = localsFor(this.makefile, object, [name], this.stem);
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
    const locals = localsFor(this.makefile, this.stem, [`${this.stem}.o`], this.stem);
    this.flags.takeLinkFlags(this.commandOf('cc', variables.expand('$(LDFLAGS)', locals)).flags);
  }

  private takeLink({ flags, inputs, output }: ToolCommand): void {
    this.settings.linked = true;
    this.flags.takeLinkFlags(flags);
    const next = this.commands.consuming(this.makefile.resolve(output));
    this.settings.viaElf = next?.tool === 'objcopy';
    this.flags.takeKeptSections(next);
    const objects = inputs.filter((input) => /\.[oa]$/.test(input));
    if (objects.length > 1) {
      this.settings.doubts.push(
        `links ${objects.length} objects together, but only ${baseName(this.source)} is assembled here`,
      );
    }
  }

  /** `objcopy` straight from the object file leaves every address counted from 0. */
  private takeUnlinked(objcopy: ToolCommand): void {
    this.flags.takeKeptSections(objcopy);
    this.settings.doubts.push(
      'does not link, so its binary has no addresses for global symbols and other sections; here they are filled in',
    );
    Object.assign(this.settings, { linked: true, origin: 0 });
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

  private commandOf(tool: Tool, flags: string): ToolCommand {
    return parseCommand(tool, splitShellCommands(flags).flat());
  }
}

function preprocessesSource({ tool, flags }: ToolCommand, source: string): boolean {
  if (tool !== 'cc') return tool === 'cpp';
  const language = flags.findLast(({ name }) => name === '-x')?.value;
  return language === undefined ? /\.(?:S|sx)$/.test(source) : language !== 'assembler';
}
