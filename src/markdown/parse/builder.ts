import type { Element, TextNode } from '../tree.js';
import { Warnings } from './warnings.js';

export const MAX_DEPTH = 90;
const MAX_ELEMENTS = 100_000;
const MAX_CHARACTERS = 8_000_000;

export const TOO_MANY_ELEMENTS =
  'The text has over 100,000 elements, such as paragraphs, links and table cells. Split it into several posts.';
export const TOO_DEEP = `The text nests lists, quotations or other markup over ${MAX_DEPTH} deep. Flatten them.`;
const TOO_LARGE =
  'The text would make a page of over 8 MB. Shorten long addresses that it uses many times, or split it into several posts.';

interface Open {
  readonly element: Element;
  /** Where its content goes. Past the greatest depth, that is an ancestor's list. */
  readonly content: TextNode[];
  /** The name in the author's HTML. Markdown's elements have none. */
  readonly written?: string;
  isClosed?: boolean;
}

/** Grows the tree from Markdown and HTML, which need not nest properly in each other, and keeps it within its limits. */
export class TreeBuilder {
  readonly tree: TextNode[] = [];
  readonly warnings = new Warnings();
  excess: string | undefined;
  private readonly stack: Open[] = [];
  private elements = 0;
  private characters = 0;
  /** While content is hidden, how many of the open elements are in the tree. */
  private shown: number | undefined;

  get isHiding(): boolean {
    return this.shown !== undefined;
  }

  get isFull(): boolean {
    return this.characters > MAX_CHARACTERS;
  }

  get parent(): Element | undefined {
    return this.stack.at(-1)?.element;
  }

  isWithin(tag: string): boolean {
    return this.stack.slice(-MAX_DEPTH).some(({ element }) => element.tag === tag);
  }

  /** Counts towards the size of the page. */
  spend(characters: number): void {
    this.characters += characters;
    if (this.isFull) this.excess ??= TOO_LARGE;
  }

  text(text: string): void {
    if (!text || this.isHiding) return;
    const content = this.stack.at(-1)?.content ?? this.tree;
    const last = content.length - 1;
    if (last >= 0 && typeof content[last] === 'string') content[last] += text;
    else content.push(text);
    this.spend(text.length);
  }

  add(element: Element): void {
    if (this.isHiding) return;
    if (++this.elements > MAX_ELEMENTS) this.excess ??= TOO_MANY_ELEMENTS;
    const { attrs } = element;
    for (const name in attrs) {
      const { length } = attrs[name] as string;
      this.spend(length);
      // Only a reference can repeat a long value without making the source as long.
      if (this.isFull && length > 200) delete attrs[name];
    }
    (this.stack.at(-1)?.content ?? this.tree).push(element);
  }

  open(tag: string, attrs?: Record<string, string>, written?: string): void {
    const children: TextNode[] = [];
    const element = attrs ? { tag, attrs, children } : { tag, children };
    const isTooDeep = this.stack.length >= MAX_DEPTH;
    if (isTooDeep) this.excess ??= TOO_DEEP;
    else this.add(element);
    this.stack.push({ element, written, content: isTooDeep ? (this.stack.at(-1) as Open).content : children });
  }

  /** Closes the innermost Markdown element, and any HTML that was left open in it. */
  close(): void {
    let closed = this.stack.pop();
    while (closed?.written) closed = this.stack.pop();
    // A paragraph that held only what is left out would leave a gap.
    const siblings = this.stack.at(-1)?.content ?? this.tree;
    if (closed?.element.tag === 'p' && closed.content.length === 0 && siblings.at(-1) === closed.element)
      siblings.pop();
    this.settle();
  }

  /** Closes an HTML element, unless one of `bounds` lies nearer. Markdown that is open in it has to end first. */
  closeWritten(name: string, bounds?: ReadonlySet<string>): void {
    const { stack } = this;
    for (let at = stack.length - 1; at >= Math.max(0, stack.length - MAX_DEPTH); at--) {
      const open = stack[at] as Open;
      if (open.written === name && !open.isClosed) {
        for (const each of stack.slice(at)) if (each.written) each.isClosed = true;
        break;
      }
      if (bounds?.has(open.element.tag)) break;
    }
    this.settle();
  }

  hide(): void {
    this.shown ??= this.stack.length;
  }

  /** Elements that were opened in hiding join the tree, since the rest of their content shows. */
  show(): void {
    const hidden = this.stack.splice(this.shown ?? this.stack.length);
    this.shown = undefined;
    for (const { element, written } of hidden) this.open(element.tag, element.attrs, written);
  }

  private settle(): void {
    while (this.stack.at(-1)?.isClosed) this.stack.pop();
    if (this.shown !== undefined) this.shown = Math.min(this.shown, this.stack.length);
  }
}
