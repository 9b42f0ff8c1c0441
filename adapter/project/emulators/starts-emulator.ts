import { splitWords } from '../make/words';
import { programName } from '../tool-flags';
import { isBochs } from './bochs';
import { isQemu, looksLikeQemu } from './qemu';

const OTHER_EMULATORS =
  /^(?:virtualbox(?:vm)?|vboxheadless|vboxsdl|vmrun|vmplayer|vmware|dosbox(?:-x)?|dosemu|86box|pcem|bhyve|blinkenlights|simics)$/i;
/** Their arguments only speak of a program. */
const MENTIONERS =
  /^(?:echo|printf|which|command|type|test|\[|for|case|rm|mkdir|cp|mv|ln|cd|make|g?cc|ld|tar)$/;

/** Errs towards yes: an emulator may be started through `xterm -e`, `timeout` or `gdb -ex`. */
export function startsEmulator(words: string[]): boolean {
  const program = programName(words[0]);
  if (looksLikeQemu(words) || isBochs(program) || OTHER_EMULATORS.test(program)) return true;
  if (MENTIONERS.test(program)) return false;
  if (/^vboxmanage$/i.test(program)) return words.includes('startvm');
  return words
    .slice(1)
    .flatMap(splitWords)
    .some((word) => !word.startsWith('-') && (isQemu(word) || /^bochs(?:dbg)?$/.test(programName(word))));
}
