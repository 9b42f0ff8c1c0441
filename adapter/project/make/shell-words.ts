const WRAPPERS =
  /^(?:[({!]|if|then|elif|else|do|while|until|exec|sudo|doas|env|time|nohup|nice|start|call|wsl)$/;
const ASSIGNMENT = /^[a-z_]\w*=/i;

/** The command itself, without the shell's keywords and brackets, `sudo`, or variables that are set for it. */
export function withoutWrappers(command: string[]): string[] {
  const words = [...command];
  words[0] = words[0].replace(/^\((?=.)/, '');
  words[words.length - 1] = words[words.length - 1].replace(/^([^(]*)\)$/, '$1');
  const start = words.findIndex((word) => word !== '' && !WRAPPERS.test(word) && !ASSIGNMENT.test(word));
  return start < 0 ? [] : words.slice(start).filter((word, at, all) => word !== '' || at < all.length - 1);
}

export interface MakeCommand {
  /** Each `-C`, in order. */
  folders: string[];
  file?: string;
  overrides: [string, string][];
  goals: string[];
}

export const isMake = (program: string): boolean => /^(?:[gb]?make|mingw32-make)$/.test(program);

export function parseMakeCommand(args: string[]): MakeCommand {
  const command: MakeCommand = { folders: [], overrides: [], goals: [] };
  for (let at = 0; at < args.length && !/^\d?[<>]/.test(args[at]); at++) {
    const word = args[at];
    const [, option, joined] = /^(-[CfI]|--directory|--file)=?(.*)/.exec(word) ?? [];
    const [, name, value] = /^(\w+):?=([^]*)/.exec(word) ?? [];
    if (option) {
      const operand = joined || (args[++at] ?? '.');
      if (option === '-C' || option === '--directory') command.folders.push(operand);
      else if (option !== '-I') command.file = operand;
    } else if (name) {
      command.overrides.push([name, value]);
    } else if (!/^-|^\d+$|=/.test(word)) {
      command.goals.push(word);
    }
  }
  return command;
}
