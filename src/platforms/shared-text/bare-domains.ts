import tlds from 'tlds' with { type: 'json' };

const TOP_LEVEL = new Set(tlds);
/** Top-level domains that more often end the name of a file or a property. */
const LOOKS_LIKE_CODE = new Set(
  'ac am cab cc data id in java map md mk ml mm mo mov name new next pl pm properties ps pub py rs run sh so style target tf zip'.split(
    ' ',
  ),
);

/** Whether an address written with no scheme, such as `example.com/tea`, is meant as a link. `notes.md` is not. */
export function isBareAddress(text: string): boolean {
  const host = text.replace(/[:/?#].*/s, '');
  // The list is in lower case, so `ASP.NET` and `the end.It` are left alone.
  const ending = host.slice(host.lastIndexOf('.') + 1);
  if (!TOP_LEVEL.has(ending) || !URL.canParse(`https://${text}`)) return false;
  return !LOOKS_LIKE_CODE.has(ending) || /^www\.|\/./i.test(text);
}
