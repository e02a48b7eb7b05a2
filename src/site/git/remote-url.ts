import { resolve } from 'node:path';

/** Removes logins and query strings from every URL in `text`. An ssh user name is no secret, and stays. */
export function redact(text: string): string {
  return text
    .replace(/\b([a-z][a-z+]*:\/\/)(\S*)@/gi, (_, scheme: string, login: string) =>
      /ssh/i.test(scheme) ? `${scheme}${login.split(':')[0]}@` : scheme,
    )
    .replace(/(\bhttps?:\/\/[^\s?]*)\?[^\s']*/gi, '$1');
}

/** Git reads a relative path from wherever it runs, so fix it now. */
export function absoluteRemote(remote: string, from: string): string {
  return /^[^/]+:/.test(remote) ? remote : resolve(from, remote);
}

/** Whether two addresses name one repository, by whichever protocol and login. */
export function sameRemote(one: string, other: string): boolean {
  const bare = (remote: string): string =>
    redact(remote)
      .replace(/^[a-z+]+:\/\//i, '')
      .replace(/^[^/]*@/, '')
      .replace(/^([^/:]+):\/?/, '$1/')
      .replace(/\/+$/, '')
      .replace(/^([^/].*)\.git$/, '$1');
  return bare(one) === bare(other);
}
