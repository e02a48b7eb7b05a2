const UNSHOWN = ['script', 'style', 'textarea', 'option'];

/** The text of a status's HTML, with its line breaks. */
export async function statusText(html: string): Promise<string> {
  const { Parser } = await import('htmlparser2');
  let text = '';
  let unshown = 0;
  new Parser({
    onopentagname(name) {
      if (UNSHOWN.includes(name)) unshown++;
    },
    ontext(piece) {
      if (unshown === 0) text += piece;
    },
    onclosetag(name) {
      if (UNSHOWN.includes(name)) unshown--;
      else if (name === 'br' || name === 'li') text += '\n';
      else if (/^(p|blockquote|pre|h\d)$/.test(name)) text += '\n\n';
    },
  }).end(html);
  return text.trim();
}
