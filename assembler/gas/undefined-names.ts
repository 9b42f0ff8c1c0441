import { type Site, textOf } from '../diagnostics';
import type { SourceSet } from '../source/source-set';
import type { Suggestion } from '../spelling';
import { COMMENT_HINT, mayBeComment, semicolonRepair } from './comments';
import { findRegister } from './instruction/registers';

/** `push ax` is right for GNU as, if the memory at a label `ax` is meant. Only the linker finds that there is none. */
function adviseOnRegister(site: Site): Suggestion | undefined {
  const name = textOf(site);
  if (!findRegister(name)) return undefined;
  const { source, index, length } = site;
  const [before, after] = [source.text[index - 1], source.text[index + length]];
  const hint = `; the register is written %${name}`;
  if (before === '[' && after === ']' && source.text.includes('%')) {
    const text = `(%${name})`;
    return {
      hint: `; the memory that the register points to is written ${text}`,
      repairs: [{ site: { ...site, index: index - 1, length: length + 2 }, text }],
    };
  }
  const written = before === '$' ? { ...site, index: index - 1, length: length + 1 } : site;
  return { hint, repairs: [{ site: written, text: `%${name}` }] };
}

/** What else than a symbol the undefined name at `site` may be. `misspelt`: a defined name is close to it. */
export function adviseOnName(site: Site, misspelt: boolean, sources: SourceSet): Suggestion | undefined {
  const register = adviseOnRegister(site);
  if (register || misspelt) return register;
  const name = textOf(site);
  if (/^[a-f][\da-f]*h$/i.test(name) && /\d|^f+h$/i.test(name)) {
    const text = `0x${name.slice(0, -1)}`;
    return { hint: `; the number is written ${text}`, repairs: [{ site, text }] };
  }
  const repair = mayBeComment(site) ? semicolonRepair(sources, site.source) : undefined;
  return repair && { hint: COMMENT_HINT, repairs: [repair] };
}
