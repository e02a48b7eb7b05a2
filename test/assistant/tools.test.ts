import { expect, it } from 'vitest';
import type { PostAccess } from '../../src/assistant/post-access.js';
import { systemPrompt } from '../../src/assistant/prompt.js';
import { createReader, PAGE_CHARACTERS } from '../../src/assistant/reader.js';
import { writingTools } from '../../src/assistant/tools.js';

function deskWith(fields) {
  const base = { id: 'ab', status: 'draft', revision: 1, approvedRevision: null, revisedAt: '2026-01-01', to: 'all' };
  const post = { ...base, copies: [], images: [], ...fields };
  return {
    getPost: async () => post,
    listPosts: async () => [post],
    listDrafts: async () => [post],
    revisePost: async (_id, changes) => ({ ...post, ...changes, revision: 2 }),
  } as unknown as PostAccess;
}

it('keeps a draft that was imported as private from the model, unless it is handed over', async () => {
  const desk = deskWith({ body: 'Dear diary', importedAsPrivate: true });
  const tools = writingTools(createReader(desk));
  expect(await tools.search_posts.execute({})).toEqual({ posts: [] });
  expect(await tools.list_drafts.execute({})).toEqual({ total: 0, drafts: [] });
  await expect(tools.read_post.execute({ id: 'ab' })).rejects.toThrow('private');
  await expect(tools.preview_copies.execute({ id: 'ab' })).rejects.toThrow('private');
  expect(await systemPrompt(desk)).not.toContain('diary');
  expect(await writingTools(createReader(desk, 'ab')).read_post.execute({ id: 'ab' })).toMatchObject({
    body: 'Dear diary',
  });
});

it('gives a long body in pages, and lets it be replaced only once all are read', async () => {
  const body = `a${'🎉'.repeat(PAGE_CHARACTERS / 2 + 5)}`;
  const { read_post, revise_draft } = writingTools(createReader(deskWith({ body })));
  await expect(revise_draft.execute({ id: 'ab', body: 'x' })).rejects.toThrow('Call read_post');
  const first = await read_post.execute({ id: 'ab' });
  await expect(revise_draft.execute({ id: 'ab', body: 'x' })).rejects.toThrow('only part');
  await expect(revise_draft.execute({ id: 'ab', edits: [{ find: '🎉', replace: '' }] })).rejects.toThrow('8005 times');
  const second = await read_post.execute({ id: 'ab', offset: first.nextOffset });
  expect([first.body + second.body, second.body.isWellFormed()]).toEqual([body, true]);
  expect(await revise_draft.execute({ id: 'ab', body: 'x' })).toMatchObject({ revision: 2 });
});
