import { type DefaultTreeAdapterMap, parse } from 'parse5';

type Node = DefaultTreeAdapterMap['node'];
type Element = DefaultTreeAdapterMap['element'];

export const parsePage = (html: string) => parse(html);

export const attribute = (element: Element, name: string) => element.attrs.find((each) => each.name === name)?.value;

/** The elements under `node` with a tag, or with a class given as `.name`, or all for `*`. */
export function select(node: Node, name: string): Element[] {
  return ('childNodes' in node ? node.childNodes : []).flatMap((child) => {
    if (!('tagName' in child)) return [];
    const classes = (attribute(child, 'class') ?? '').split(' ').map((each) => `.${each}`);
    return [...(['*', child.tagName, ...classes].includes(name) ? [child] : []), ...select(child, name)];
  });
}

/** All the text, with alt texts, and without the character that does not show. */
export function textOf(node: Node): string {
  if (node.nodeName === '#text') return (node as { value: string }).value.replaceAll('\u2060', '');
  if (node.nodeName === 'img') return (attribute(node as Element, 'alt') ?? '').replaceAll('\u2060', '');
  return 'childNodes' in node ? node.childNodes.map(textOf).join('') : '';
}

/** Whatever in the page a browser would run. */
export const scriptsIn = (page: Node) =>
  select(page, '*')
    .filter(
      ({ tagName, attrs }) =>
        tagName === 'script' || attrs.some(({ name, value }) => /^on/.test(name) || /^javascript:/i.test(value)),
    )
    .map(({ tagName, attrs }) => ({ tagName, attrs }));
