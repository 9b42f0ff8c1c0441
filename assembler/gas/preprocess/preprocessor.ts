import type { Site } from '../../diagnostics';
import { Conditionals } from '../../parse/conditionals';
import type { MappedText } from '../../source/mapped-text';
import type { SourceFile } from '../../source/source-set';
import type { Unit } from '../../unit';
import { evaluateCondition } from './condition';
import { type Defines, PREDEFINED } from './defines';
import { parseDefinition } from './definition';
import { BUILT_IN, Expander } from './expander';
import { LineReader } from './line-reader';
import { NAME, render, type Token, tokenError, tokenSite } from './tokens';

type Services = Pick<Unit, 'sources' | 'includes' | 'reporter' | 'crossReference'>;

const DIRECTIVE_OR_COMMENT = /^\s*#|\/[*/]/;

function wholeSite(tokens: Token[]): Site {
  const source = render(tokens);
  return { source, index: 0, length: source.text.length, calls: [] };
}

function expectName(directive: Token, [name]: Token[]): Token {
  if (name?.kind !== 'name' || name.text === 'defined')
    throw tokenError(`#${directive.text} needs the name of a macro`, name ?? directive);
  return name;
}

function headerName(asker: Token, tokens: Token[]): { name: string; angled: boolean } {
  const match = /^"([^"]+)"|^<([^>]+)>/.exec(render(tokens).text);
  if (!match) throw tokenError(`${asker.text} needs a "file" or a <file>`, asker);
  return { name: match[1] ?? match[2], angled: match[1] === undefined };
}

/** `gcc -E -x assembler-with-cpp`, keeping the origin of every token. */
class Preprocessor {
  readonly lines: MappedText[] = [];
  private readonly conditionals: Conditionals;
  private readonly expander: Expander;
  private readonly includedOnce = new Set<string>();
  private depth = 0;

  constructor(
    private readonly services: Services,
    private readonly defines: Defines,
  ) {
    this.conditionals = new Conditionals('#', services.crossReference, services.reporter);
    this.expander = new Expander(defines, services.sources);
  }

  readFile(file: SourceFile): void {
    const reader = new LineReader(file);
    const { depth } = this.conditionals;
    this.depth++;
    for (let line = reader.next(); line; line = reader.next()) {
      if (this.needsTokens(line.text)) this.services.reporter.attempt(() => this.readLine(line, reader));
      else if (this.conditionals.active) this.lines.push(line);
      else this.services.crossReference.noteUnread(line);
    }
    this.depth--;
    this.conditionals.expectDepth(depth);
  }

  private needsTokens(text: string): boolean {
    return (
      DIRECTIVE_OR_COMMENT.test(text) || (text.match(NAME)?.some((name) => this.isDefined(name)) ?? false)
    );
  }

  private isDefined(name: string): boolean {
    return this.defines.find(name) !== undefined || BUILT_IN.has(name) || name === '__has_include';
  }

  private readLine(line: MappedText, reader: LineReader): void {
    const nextLine = () => {
      const next = reader.next();
      return next && this.textOf(next, reader);
    };
    const continuation = { startsWithParenthesis: () => reader.startsWithParenthesis(), nextLine };
    const tokens = this.expander.expand(this.textOf(line, reader), continuation);
    if (tokens.length > 0) this.lines.push(render(tokens));
  }

  /** The tokens that a line gives the assembler: none if it is a directive, a comment or left out. */
  private textOf(line: MappedText, reader: LineReader): Token[] {
    const tokens = reader.tokenize(line);
    if (!this.conditionals.active) this.noteUnread(tokens);
    if (tokens[0]?.text === '#') {
      if (tokens.length > 1) this.obey(tokens[1], tokens.slice(2), reader.file);
      return [];
    }
    const comment = tokens.findIndex(({ text }) => text === '#');
    if (comment >= 0) for (const token of tokens.slice(comment)) token.inComment = true;
    return this.conditionals.active ? tokens : [];
  }

  private noteUnread(tokens: Token[]): void {
    const isDirective = tokens[0]?.text === '#' && /^(if|elif|define$|undef$)/.test(tokens[1]?.text ?? '');
    const code = tokens.slice(isDirective ? 2 : 0);
    const comment = code.findIndex(({ text }) => text === '#');
    if (code.length > 0 && comment !== 0)
      this.services.crossReference.noteUnread(render(comment < 0 ? code : code.slice(0, comment)));
  }

  /** Any other word after `#` starts an assembler comment. */
  private obey(directive: Token, rest: Token[], file: SourceFile): void {
    const { conditionals, defines } = this;
    const site = tokenSite(directive);
    const condition = () =>
      directive.text.endsWith('def') ? this.testName(directive, rest) : this.test(directive, rest);
    if (/^if(n?def)?$/.test(directive.text)) return conditionals.begin(site, condition);
    if (/^elif(n?def)?$/.test(directive.text)) return conditionals.alternative(site, condition);
    if (directive.text === 'else') return conditionals.alternative(site);
    if (directive.text === 'endif') return conditionals.end(site);
    if (!conditionals.active) return;
    switch (directive.text) {
      case 'define':
        return defines.define(parseDefinition(expectName(directive, rest), rest.slice(1)));
      case 'undef':
        return defines.undefine(expectName(directive, rest));
      case 'include':
      case 'include_next':
        return this.include(directive, rest);
      case 'error':
      case 'warning':
        return this.services.reporter[directive.text](
          `#${render([directive, ...rest]).text}`,
          wholeSite([directive, ...rest]),
        );
      case 'line':
        // Messages keep the true line, which is where the editor must go.
        if (rest[0]?.kind === 'number') this.expander.renumber(directive, Number(rest[0].text));
        return;
      case 'pragma':
        if (rest[0]?.text === 'once') this.includedOnce.add(file.path);
    }
  }

  private testName(directive: Token, rest: Token[]): boolean {
    const name = expectName(directive, rest);
    this.defines.refer(name);
    return this.isDefined(name.text) !== directive.text.endsWith('ndef');
  }

  private test(directive: Token, rest: Token[]): boolean {
    const tokens = this.expander.expand(rest, undefined, true);
    const replaced: Token[] = [];
    for (let index = 0; index < tokens.length; index++) {
      let token = tokens[index];
      if (token.text === 'defined') {
        const enclosed = tokens[index + 1]?.text === '(';
        const name = tokens.at(index + (enclosed ? 2 : 1));
        index += enclosed ? 3 : 1;
        if (name?.kind !== 'name' || (enclosed && tokens[index]?.text !== ')'))
          throw tokenError("'defined' needs the name of a macro", token);
        this.defines.refer(name);
        token = { ...token, text: this.isDefined(name.text) ? '1' : '0', kind: 'number' };
      } else if (token.text === '__has_include') {
        const closing = tokens.findIndex(({ text }, position) => position > index && text === ')');
        const { name, angled } = headerName(token, tokens.slice(index + 2, Math.max(closing, 0)));
        token = {
          ...token,
          text: this.services.includes.find(name, tokenSite(token), angled) ? '1' : '0',
          kind: 'number',
        };
        index = closing;
      } else if (token.kind === 'name') {
        this.defines.refer(token);
      }
      replaced.push(token);
    }
    if (replaced.length === 0) throw tokenError(`#${directive.text} needs a condition`, directive);
    return evaluateCondition(render(replaced));
  }

  private include(directive: Token, rest: Token[]): void {
    const tokens = rest[0]?.kind === 'name' ? this.expander.expand(rest) : rest;
    const { name, angled } = headerName(directive, tokens);
    const { includes } = this.services;
    const site = { ...wholeSite(rest), ...(tokens === rest && { length: name.length + 2 }) };
    const path = includes.require(name, site, angled);
    if (!this.includedOnce.has(path)) this.readFile(includes.open(path, site, this.depth));
  }
}

/** The lines that the assembler is to read. `given` are the macros from outside the source. */
export function preprocess(
  main: SourceFile,
  given: Record<string, string>,
  services: Services,
  defines: Defines,
): MappedText[] {
  const preprocessor = new Preprocessor(services, defines);
  for (const [name, value] of Object.entries({ ...PREDEFINED, ...given })) {
    preprocessor.readFile(services.sources.addUnwritten(`#define ${name} ${value}`.replaceAll('\n', ' ')));
  }
  preprocessor.readFile(main);
  return preprocessor.lines;
}
