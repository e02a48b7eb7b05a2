import { startFaultProxy } from './fault-proxy.js';
import { startMastodon } from './mastodon/index.js';
import type { Pds } from './pds/index.js';

export type TestNetworks = Awaited<ReturnType<typeof startNetworks>>;

/** A new Bluesky account and a fake Mastodon, each behind a proxy that injects faults. */
export async function startNetworks(pds: Pds, mastodonOptions: Parameters<typeof startMastodon>[0] = {}) {
  const account = await pds.createAccount();
  const mastodon = await startMastodon({ rateLimit: 100_000, ...mastodonOptions });
  const proxies = { bluesky: await startFaultProxy(pds.url), mastodon: await startFaultProxy(mastodon.url) };
  return {
    account,
    mastodon,
    proxies,
    env: {
      SYND_BLUESKY_HANDLE: account.handle,
      SYND_BLUESKY_PASSWORD: account.password,
      SYND_BLUESKY_SERVICE: proxies.bluesky.url,
      SYND_MASTODON_INSTANCE: proxies.mastodon.url,
      SYND_MASTODON_TOKEN: mastodon.token,
    },
    /** What the receiving side holds. */
    async holding(words: string) {
      return {
        bluesky: (await pds.posts(account.did)).filter(({ value }) => value.text.includes(words)),
        mastodon: mastodon.statuses().filter(({ text }) => text.includes(words)),
      };
    },
    async counts(words: string) {
      const { bluesky, mastodon } = await this.holding(words);
      return { bluesky: bluesky.length, mastodon: mastodon.length };
    },
    stop: () => Promise.all([mastodon.stop(), proxies.bluesky.stop(), proxies.mastodon.stop()]),
  };
}

/** The request that makes a message appear. */
export const SEND = {
  bluesky: { method: 'POST', path: 'putRecord' },
  mastodon: { method: 'POST', path: '/api/v1/statuses' },
};
