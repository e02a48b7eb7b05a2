const BRIDGY_HOST = /^([a-z]+\.)?brid\.gy$|^brid-gy\.appspot\.com$/;
/** Bridgy's pages are at `/comment/NETWORK/ACCOUNT/…`, where the account is the one that it read the feedback from. */
const READ_FROM = /^\/(?:comment|like|react|repost|rsvp|post)(\/[^/]+\/[^/]+)\//;
/** A longer id would be cut when it is stored, and could then be another's. */
const MAX_ID = 500;

/**
 * Bridgy and Bridgy Fed serve many people's feedback from one host, and write those pages themselves. Gives the id of
 * the person that such a page calls `uid`, and undefined for any other page. Bridgy believes the server that it reads
 * from, and anyone can sign up with a server, so the id holds that account too.
 */
export function bridgedAuthorId(source: string, uid: string): string | undefined {
  const { host, pathname } = new URL(source);
  const id = `${host}${READ_FROM.exec(pathname)?.[1] ?? ''}/${encodeURI(uid.replace(/\p{Surrogate}/gu, ''))}`;
  return uid && BRIDGY_HOST.test(host) && id.length <= MAX_ID ? id : undefined;
}
