import { onTestFinished } from 'vitest';
import { threads } from '../../../src/platforms/threads/index.js';
import { startFaultProxy } from '../fault-proxy.js';
import { failureOf } from '../mastodon/setup.js';
import { contentOf, createHarness, siteOf } from '../platform-harness.js';
import { startThreads } from './index.js';
import { startSite } from './site.js';

const LINK = 'https://example.com/blog/posts/spring/';
export const partsOf = (fields, link = LINK) => threads.compose(contentOf(fields), link, {}, siteOf(link));

/** The adapter, behind a fault proxy and connected to a server of its own that stops with the test. */
export async function connect(options = {}) {
  const server = await startThreads(options);
  const proxy = await startFaultProxy(server.url);
  onTestFinished(async () => void (await Promise.all([server.stop(), proxy.stop()])));
  const harness = createHarness();
  const site = await startSite(harness.services.readMedia);
  const account = (token = server.token) => threads.open({ service: proxy.url, token }, harness.services);
  const send = (fields, delivery?) => harness.deliver(account(), partsOf(fields, site.link)[0], delivery);
  const hold = (images) =>
    site.hold(
      threads.siteAdditions({ content: contentOf({ images }), link: site.link, site: siteOf(site.link), key: '' }, {}),
    );
  async function unanswered(type: 'drop-reply' | 'drop-request') {
    const delivery = harness.newDelivery();
    proxy.inject({ path: 'threads_publish', type });
    await failureOf(send({ body: 'hello' }, delivery));
    return delivery;
  }
  return { ...harness, server, proxy, account, send, hold, unanswered };
}
