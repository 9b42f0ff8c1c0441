import { readFileSync } from 'node:fs';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

/** The grammar of a language, run by the editor's own TextMate engine. */
export async function loadGrammar(language) {
  await oniguruma.loadWASM(readFileSync('node_modules/vscode-oniguruma/release/onig.wasm'));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(`syntaxes/${language}.tmLanguage.json`, 'utf8')),
  });
  const grammar = await registry.loadGrammar(`source.${language}`);

  /** Each token that is not blank, as its text and its innermost scope. */
  function tokenize(source) {
    let state = textmate.INITIAL;
    return source.split(/\r?\n/).flatMap((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return tokens
        .map(({ startIndex, endIndex, scopes }) => [line.slice(startIndex, endIndex).trim(), scopes.at(-1)])
        .filter(([text]) => text !== '');
    });
  }

  /** By each token's text, its scope without the language's name. */
  const scopesIn = (source) =>
    Object.fromEntries(tokenize(source).map(([text, scope]) => [text, scope.replace(`.${language}`, '')]));

  return { tokenize, scopesIn };
}
