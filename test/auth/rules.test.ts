import { expect, it } from 'vitest';
import { createChallenges } from '../../src/auth/challenges.js';
import { reviewUrlWarnings } from '../../src/auth/review-url.js';
import { sessionCookie } from '../../src/web/access/session-cookie.js';
import { localPath } from '../../src/web/auth/ask-to-sign-in.js';

it.each([
  ['http://synd.example.com', [], 'need https'],
  ['http://127.0.0.1:8094', [], 'IP address'],
  ['https://[::1]', [], 'IP address'],
  ['https://example.com/synd', [], 'path'],
  ['https://example.com', ['localhost'], 'belong to localhost'],
])('warns that passkeys cannot work at %s', (url, hosts, reason) => {
  expect(reviewUrlWarnings(url, hosts)).toEqual([expect.stringContaining(reason)]);
});

it.each(['http://localhost:8094', 'https://example.com'])('has no warning for %s', (url) => {
  expect(reviewUrlWarnings(url, ['localhost', 'example.com'])).toEqual([]);
});

it.each(['//example.com', '/\\example.com', '/\t/example.com', '/.//example.com', 'https://example.com', ['/a']])(
  'does not come back to %j after login',
  (target) => expect(localPath(target)).toBe('/'),
);

it('takes a challenge once, for its purpose, while it is fresh', () => {
  let now = 0;
  const challenges = createChallenges(() => now);
  const [one, two] = [1, 2].map(() => Buffer.from(challenges.issue('login')).toString('base64url'));
  expect(['enroll', 'login', 'login'].map((purpose) => challenges.spend(purpose, one))).toEqual([false, true, false]);
  now = 301_000;
  expect(challenges.spend('login', two)).toBe(false);
});

it('binds the cookie to https when the pages use it', () => {
  expect(sessionCookie('https://example.com')).toMatchObject({ name: '__Host-synd', options: { secure: true } });
});
