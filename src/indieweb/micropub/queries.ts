import { VISIBILITIES } from '../../client/visibilities.js';
import type { Post } from '../../posts/model/post.js';
import { refuseDeleted } from '../../posts/rules/commands.js';
import { invalid } from '../../posts/rules/text-fields.js';
import { reservePaths } from '../../posts/store/reserved-paths.js';
import type { MicropubContext } from './context.js';
import { idAt } from './find.js';
import { sourceOf } from './source.js';

const QUERIES = ['config', 'syndicate-to', 'source', 'category', 'post-types'];
const POST_TYPES = ['Note', 'Article', 'Photo', 'Reply', 'Like', 'Repost', 'Bookmark'].map((name) => ({
  type: name.toLowerCase(),
  name,
}));

export async function answerQuery(context: MicropubContext, query: URLSearchParams): Promise<object> {
  // Some clients check a token by asking for nothing.
  switch (query.get('q') || 'config') {
    case 'config':
      return {
        'media-endpoint': context.mediaEndpoint,
        'syndicate-to': await context.targets(),
        'post-types': POST_TYPES,
        visibility: VISIBILITIES,
        q: QUERIES,
      };
    case 'syndicate-to':
      return { 'syndicate-to': await context.targets() };
    case 'post-types':
      return { 'post-types': POST_TYPES };
    case 'category':
      return { categories: await categories(context, query) };
    case 'source':
      return source(context, query);
    default:
      throw invalid(`The query is not known. Set q to one of: ${QUERIES.join(', ')}.`);
  }
}

async function source({ db, posts, uploads, baseUrl }: MicropubContext, query: URLSearchParams): Promise<object> {
  const wanted = [...query].flatMap(([name, value]) => (/^properties(\[\d*\])?$/.test(name) ? value : []));
  function itemOf(post: Post): object {
    const values = [...sourceOf(post, uploads, baseUrl)];
    if (wanted.length === 0) return { type: ['h-entry'], properties: Object.fromEntries(values) };
    return { properties: Object.fromEntries(values.filter(([name]) => wanted.includes(name))) };
  }
  const url = query.get('url');
  if (url) {
    const post = await posts.get(await idAt(db, baseUrl, url));
    refuseDeleted(post);
    await reservePaths(db, [post]);
    return itemOf(post);
  }
  const found = await posts.list({
    limit: Math.min(count(query, 'limit') ?? 20, 100),
    offset: count(query, 'offset'),
    q: query.get('filter')?.slice(0, 200),
    status: (['draft', 'published'] as const).find((status) => status === query.get('post-status')),
  });
  await reservePaths(db, found);
  return { items: found.map(itemOf) };
}

/** The most used first. */
async function categories({ db }: MicropubContext, query: URLSearchParams): Promise<string[]> {
  const { rows } = await db.query<{ tag: string }>(
    `SELECT min(tag) AS tag FROM synd.posts, jsonb_array_elements_text(state#>'{content,tags}') AS tag
     WHERE status <> 'deleted' GROUP BY lower(tag) ORDER BY count(*) DESC, lower(tag)`,
  );
  const filter = query.get('filter')?.toLowerCase() ?? '';
  const tags = rows.map(({ tag }) => tag).filter((tag) => tag.toLowerCase().includes(filter));
  return tags.slice(count(query, 'offset')).slice(0, count(query, 'limit'));
}

function count(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name);
  if (!text) return undefined;
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw invalid(`The ${name} must be a whole number. Correct it.`);
}
