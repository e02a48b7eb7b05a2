import { type DefaultTreeAdapterTypes, parseFragment } from 'parse5';

const HIDING = /(?:^|[;\s"'])(?:display\s*:\s*none|visibility\s*:\s*hidden)/i;

/** Cuts out the elements that a browser did not show, and leaves the rest as it was written. */
export function withoutHidden(html: string): string {
  if (!/hidden|display\s*:\s*none/i.test(html)) return html;
  let kept = '';
  let done = 0;
  function visit(node: DefaultTreeAdapterTypes.ChildNode): void {
    if (!('attrs' in node)) return;
    const place = node.sourceCodeLocation;
    const isHidden = node.attrs.some(
      ({ name, value }) => name === 'hidden' || (name === 'style' && HIDING.test(value)),
    );
    if (!isHidden || !place) return void node.childNodes.forEach(visit);
    kept += html.slice(done, Math.max(done, place.startOffset));
    done = Math.max(done, endOf(node));
  }
  parseFragment(html, { sourceCodeLocationInfo: true }).childNodes.forEach(visit);
  return kept + html.slice(done);
}

/** An element that is never closed ends with its last child. */
function endOf(node: DefaultTreeAdapterTypes.ChildNode): number {
  const last = 'childNodes' in node ? node.childNodes.at(-1) : undefined;
  return Math.max(node.sourceCodeLocation?.endOffset ?? 0, last ? endOf(last) : 0);
}
