import { pageUrl } from '../../posts/model/address.js';
import type { Content } from '../../posts/model/content.js';
import { awaitsReview, copyUrl, type Post } from '../../posts/model/post.js';
import { propertyOf } from './entry.js';
import type { Uploads } from './uploads.js';
import { isGiven, type Values, valuesOf } from './values.js';

/** What an app may change, in the form that it sent. */
export function editableValues(content: Content, uploads: Uploads): Values {
  const { title, abstract, body, tags, images, photoUrls = [], response, visibility, properties } = content;
  const photos = [...images.map((image) => ({ url: uploads.urlOf(image), alt: image.alt })), ...photoUrls];
  return withoutBlanks({
    content: [body],
    ...(response && { [propertyOf(response)]: [response.url] }),
    ...properties,
    ...(title && { name: [title] }),
    summary: [abstract],
    category: tags,
    photo: photos.map(({ url, alt }) => (alt ? { value: url, alt } : url)),
    visibility: visibility === 'public' ? [] : [visibility],
  });
}

/** The latest revision, which may still wait for approval. */
export function sourceOf(post: Post, uploads: Uploads, baseUrl: string): Values {
  const standing = withoutBlanks({
    published: [post.publishedAt ?? post.dueAt ?? post.content.at ?? post.createdAt],
    url: [pageUrl(post, baseUrl)],
    'post-status': [awaitsReview(post) && !post.approved ? 'draft' : 'published'],
    syndication: Object.values(post.copies).map(copyUrl),
  });
  return new Map([...standing, ...editableValues(post.content, uploads)]);
}

function withoutBlanks(properties: object): Values {
  const lists = [...valuesOf(properties)].map(([name, list]) => [name, list.filter(isGiven)] as const);
  return new Map(lists.filter(([, list]) => list.length > 0));
}
