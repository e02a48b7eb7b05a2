import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { describeLeftOut } from '../../client/describe-left-out.js';
import { hasSitePosts } from '../../posts/store/queries.js';
import type { RuntimeContext } from '../context.js';
import { saveSiteFingerprint } from '../database/instance.js';

/**
 * Run at start-up, beside everything else. It pushes the site again when its settings, its theme or synd's version
 * has changed or the checkout is gone, and lets posts that were stuck on the site try at once, since the restart may
 * have mended the cause.
 */
export async function catchUpSite(context: RuntimeContext, hasCheckout: boolean, stopping: AbortSignal): Promise<void> {
  const { pool, posts, runs, instance, settings, logger } = context;
  try {
    await posts.resume(({ step }) => step === 'site');
    const fingerprint = createHash('sha256')
      .update(JSON.stringify([context.site.fingerprint(), settings.site]))
      .digest('hex');
    const { dir, generator } = context.site;
    const isStale =
      fingerprint !== instance.siteFingerprint ||
      (hasCheckout && !existsSync(join(dir, generator ? '.git' : 'index.html')));
    const needsPush = isStale && (await hasSitePosts(pool));
    const rebuilt = needsPush ? await runs.rebuildSite({ replay: false }) : undefined;
    if (rebuilt?.leftOut) logger.warn(describeLeftOut(rebuilt.leftOut));
    if (isStale) await saveSiteFingerprint(pool, fingerprint);
  } catch (error) {
    if (!stopping.aborted) logger.warn(`The site is not up to date with its settings. ${messageOf(error)}`);
  }
}
