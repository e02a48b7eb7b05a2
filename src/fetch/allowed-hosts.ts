/** A private host that the owner has named. Without a port, every port is allowed. */
export interface AllowedHost {
  readonly hostname: string;
  readonly port: number | undefined;
}

/** Reads `host`, `host:port` or `[::1]:port`. Undefined for anything else. */
export function parseAllowedHost(text: string): AllowedHost | undefined {
  const [, host, port] = /^(\[[\da-f:.]+\]|[\p{L}\p{N}._-]+)(?::(\d+))?$/iu.exec(text) ?? [];
  if (!host || !URL.canParse(`http://${text}`)) return undefined;
  return { hostname: hostnameOf(new URL(`http://${text}`)), port: port ? Number(port) : undefined };
}

/** Compares names, so that another name for the same address is not allowed with it. */
export function isAllowed(url: URL, allowed: readonly AllowedHost[]): boolean {
  return allowed.some(({ hostname, port }) => hostname === hostnameOf(url) && (port ?? portOf(url)) === portOf(url));
}

export const portOf = (url: URL): number => Number(url.port || (url.protocol === 'https:' ? 443 : 80));

const hostnameOf = (url: URL): string => url.hostname.replace(/\.$/, '');
