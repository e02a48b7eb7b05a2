import { isIP } from 'node:net';

/** Why passkeys cannot work at this address. `enrolledHosts` are those that the existing passkeys belong to. */
export function reviewUrlWarnings(reviewUrl: string, enrolledHosts: readonly string[]): string[] {
  const { protocol, hostname, pathname } = new URL(reviewUrl);
  const faults: string[] = [];
  if (isIP(hostname.replace(/^\[|\]$/g, ''))) {
    faults.push('browsers refuse them at an IP address. Set SYND_REVIEW_URL to a host name, or to localhost.');
  } else if (protocol === 'http:' && !/(^|\.)localhost$/.test(hostname)) {
    faults.push('browsers need https anywhere but on localhost. Set SYND_REVIEW_URL to an https address.');
  }
  if (pathname !== '/') faults.push('the pages are served from the root of a host. Take the path off SYND_REVIEW_URL.');
  if (enrolledHosts.length > 0 && !enrolledHosts.includes(hostname)) {
    const hosts = [...new Set(enrolledHosts)].join(', ');
    faults.push(`yours belong to ${hosts}. Add one with \`synd auth enroll\`, or change SYND_REVIEW_URL back.`);
  }
  return faults.map((fault) => `Passkeys cannot work at ${reviewUrl}: ${fault}`);
}
