import type { TokenCursor } from './cursor';
import type { InstructionBody } from './encodings';
import type { Token } from './tokens';

interface Node {
  next: Map<string, Node> | undefined;
  body: InstructionBody | undefined;
}

/** Instructions whose bytes follow from their text alone, such as `push ax`. Each is parsed and encoded once. */
export class KnownInstructions {
  private readonly root: Node = { next: undefined, body: undefined };

  /** The one that is written from the cursor to the end of its line. */
  find({ tokens, index }: TokenCursor): InstructionBody | undefined {
    let node: Node | undefined = this.root;
    while (node && index < tokens.length) node = node.next?.get(tokens[index++].text);
    return node?.body;
  }

  add(tokens: readonly Token[], body: InstructionBody): void {
    let node = this.root;
    for (const { text } of tokens) {
      const next = (node.next ??= new Map<string, Node>());
      if (!next.has(text)) next.set(text, { next: undefined, body: undefined });
      node = next.get(text)!;
    }
    node.body = body;
  }
}
