import { isIP } from 'node:net';
import { OAuthError } from './errors.js';

const isAddress = (hostname: string): boolean => isIP(hostname.replace(/^\[|\]$/g, '')) !== 0;

export const isOwnMachine = ({ hostname }: URL): boolean =>
  /^(127\.0\.0\.1|\[::1\]|(.+\.)?localhost\.?)$/.test(hostname);

function faultOf(text: string): string | undefined {
  if (!/^https?:\/\/[^\s\\/][^\s\\]*$/i.test(text) || !URL.canParse(text)) return 'is not an http or https address';
  if (text.includes('#')) return 'has a fragment';
  if (/^\w+:\/\/[^/?]*@/.test(text)) return 'has a login in it';
  // Dot segments are looked for in the raw text, because parsing the URL removes them.
  if (/^[^?]*\/(\.|%2e){1,2}(\/|\?|$)/i.test(text)) return 'has . or .. in its path';
  const url = new URL(text);
  return isAddress(url.hostname) && !isOwnMachine(url) ? 'is an IP address' : undefined;
}

export function canonicalClientId(text: string): string {
  const fault = faultOf(text);
  if (fault) throw new OAuthError('invalid_request', `The app's client_id ${fault}.`);
  return new URL(text).href;
}

/** An installed app may have a scheme of its own. */
export function canonicalRedirect(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isRefused = /^(javascript|vbscript|data|blob|file|about):$/.test(url?.protocol ?? '');
  if (url && !isRefused && !text.includes('#') && !url.username && !url.password) return url.href;
  throw new OAuthError('invalid_request', "The app's redirect_uri must be a whole address, with no fragment or login.");
}

/** The owner's identity, which is the site's address. */
export const profileUrlOf = (baseUrl: string): string => `${baseUrl}/`;

/** Why apps may refuse these addresses. */
export function publicUrlWarnings(publicUrl: string | undefined, baseUrl: string): string[] {
  if (!publicUrl) return [];
  const warnings: string[] = [];
  const [server, site] = [new URL(publicUrl), new URL(baseUrl)];
  if (server.protocol !== 'https:' && !isOwnMachine(server)) {
    warnings.push('SYND_PUBLIC_URL is not https, so tokens would travel unencrypted. Set it to an https address.');
  }
  if (site.port || isAddress(site.hostname)) {
    warnings.push(
      `IndieAuth apps may refuse ${baseUrl} as your identity. Set SYND_BASE_URL to a host name with no port.`,
    );
  }
  return warnings;
}
