import { Refusal } from '../../base/errors.js';
import { isLoopback } from '../../base/is-loopback.js';
import type { Queryable } from '../../events/transaction.js';
import { postUrl } from '../../posts/model/address.js';
import { postAt } from '../../posts/store/post-at.js';
import { isWebUrl, withoutFragment } from './html.js';

export interface MentionRequest {
  readonly postId: string;
  readonly source: string;
  readonly target: string;
}

const MAX_URL_LENGTH = 2000;

/** All that can be checked without a fetch. */
export async function checkRequest(db: Queryable, baseUrl: string, form: URLSearchParams): Promise<MentionRequest> {
  const [source, target] = [urlIn(form, 'source'), urlIn(form, 'target')];
  if (source === target) throw new Refusal('invalid', 'source and target must be different pages.');
  if (isLoopback(source)) throw new Refusal('invalid', 'source must be a public address.');
  const post = await postAt(db, baseUrl, target);
  if (!post?.isPublic) throw new Refusal('invalid', `target must be the address of a post on ${postUrl(baseUrl, '')}`);
  return { postId: post.id, source, target };
}

function urlIn(form: URLSearchParams, name: string): string {
  const [url, ...others] = form.getAll(name).map((value) => value.trim());
  if (!isWebUrl(url) || others.length > 0 || new URL(url).href.length > MAX_URL_LENGTH) {
    throw new Refusal('invalid', `${name} must be one http or https URL of at most ${MAX_URL_LENGTH} characters.`);
  }
  return withoutFragment(new URL(url).href);
}
