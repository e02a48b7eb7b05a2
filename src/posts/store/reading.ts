// The server's way to whatever reads a post's text. A long text is read in the reader process.

import { inReaderProcess, TooCostly } from '../../base/reader-process/index.js';
import type { NewPost } from '../../client/types.js';
import { asSource, refuseExcess } from '../../markdown/budget.js';
import type { Content } from '../model/content.js';
import { cardLink } from '../rules/card.js';
import { draftContent, withFileRead } from '../rules/draft.js';
import { pathFor } from '../rules/slug.js';

// A new text gets a third of the time that its views will, so that none of them runs out later.
const WRITING = { seconds: 10 };
const fileRead = inReaderProcess('posts/rules/draft.js', withFileRead, WRITING);
// It is given two revisions, and so twice the text.
const drafted = inReaderProcess('posts/rules/draft.js', draftContent, { ...WRITING, light: 12_000 });
const checkText = inReaderProcess('markdown/budget.js', refuseExcess, WRITING);

/** As `withFileRead`. The images stay in this process. */
export async function readFileIn(input: NewPost, kind: NewPost['kind']): Promise<NewPost> {
  if (!input.file) return withFileRead(input, kind);
  const { images, attachments, ...text } = input;
  return { ...(await fileRead(text, kind)), images, attachments };
}

/** As `draftContent`, which takes images from `media` alone. */
export const readContent = (...[before, changes, media]: Parameters<typeof draftContent>): Promise<Content> =>
  drafted(
    before,
    { ...changes, images: undefined, attachments: undefined },
    { images: media?.images, attachments: media?.attachments },
  );

/** Refuses a body or a wording that is past the budget. One that is stored already may stay. */
export async function checkBudget(before: Content | null, { body, kind, wording }: Content): Promise<void> {
  if (body !== before?.body) await checkText('text', body, kind !== 'long');
  for (const [network, text] of Object.entries(wording)) {
    if (text !== before?.wording[network]) await checkText(`wording for ${network}`, text, true);
  }
}

/** A view of stored content must not fail, so a body that is too costly to read is shown as its source. */
export function contentView<Args extends unknown[], Result>(
  file: string,
  view: (content: Content, ...args: Args) => Result,
): (content: Content, ...args: Args) => Promise<Awaited<Result>> {
  const read = inReaderProcess(file, view);
  return ({ properties: _unpublished, ...content }, ...args) =>
    read(content, ...args).catch((error: unknown) => {
      if (!(error instanceof TooCostly)) throw error;
      return read({ ...content, body: asSource(content.body) }, ...args);
    });
}

export const readPath = contentView('posts/rules/slug.js', pathFor);
export const readCardLink = contentView('posts/rules/card.js', cardLink);
