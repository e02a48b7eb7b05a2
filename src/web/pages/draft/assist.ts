import type { FastifyInstance } from 'fastify';
import { refuseUnlessDraft } from '../../../assistant/index.js';
import { Refusal } from '../../../base/errors.js';
import type { PostRevision } from '../../../client/types.js';
import type { Content } from '../../../posts/model/content.js';
import type { Post } from '../../../posts/model/post.js';
import { viewOf } from '../../../posts/views/post-view.js';
import { askAssistant, MAX_REQUEST_CHARACTERS, requireProvider, streamLines } from '../../assistant.js';
import type { WebContext } from '../../context.js';
import { numberIn, textIn, typedFields } from '../form.js';
import { type Assisted, draftLinks, showDraft } from './page.js';
import { contentAt } from './revisions.js';
import { type ById, keepingTyping, save } from './routes.js';

const REMEMBERED = 50;

export function assistRoutes(app: FastifyInstance, context: WebContext): void {
  const { posts } = context;
  const review = { config: { access: 'review' } } as const;
  /**
   * The assistant's last answer for each post, kept for the next page. Its revisions are in the log, so a restart loses
   * none of the post's text.
   */
  const answers = new Map<string, Assisted & { revision: number }>();

  app.post<ById>('/drafts/:id/assist', review, async (request, reply) => {
    const instruction = textIn(request.body, 'instruction')?.trim() ?? '';

    async function saveTyping(post: Post): Promise<Post> {
      requireProvider(context);
      refuseUnlessDraft(post);
      if (!instruction) throw new Refusal('invalid', 'Tell the assistant what to change.');
      if (instruction.length > MAX_REQUEST_CHARACTERS) throw new Refusal('too_large', 'Make the request shorter.');
      return save(context, request, post, numberIn(request.body, 'revision'));
    }

    async function ask(post: Post, onProgress: (event: object) => void): Promise<string> {
      const draft = viewOf(post, context.view);
      const { post: left, ...outcome } = await askAssistant(context, reply, {
        request: instruction,
        draft,
        onProgress,
      });
      answers.delete(post.id);
      answers.set(post.id, { ...outcome, instruction, revision: (left ?? post).revision });
      for (const id of [...answers.keys()].slice(0, -REMEMBERED)) answers.delete(id);
      return draftLinks(request, post).draftUrl('/assist');
    }

    if (!request.headers.accept?.includes('application/x-ndjson'))
      return keepingTyping(context, request, reply, async (post) => ask(await saveTyping(post), () => {}));
    const post = await saveTyping(await posts.get(request.params.id));
    return streamLines(reply, async (emit) => {
      emit({ type: 'started', revision: post.revision, url: draftLinks(request, post).draftUrl('/assist') });
      return { type: 'done', url: await ask(post, emit) };
    });
  });

  app.get<ById>('/drafts/:id/assist', review, async (request, reply) => {
    const post = await posts.get(request.params.id);
    const answer = answers.get(post.id);
    if (!answer || post.status !== 'draft') return reply.redirect(draftLinks(request, post).draftUrl(), 303);
    // Undoing would also take back whatever was saved since.
    const assisted = answer.revision === post.revision ? answer : { ...answer, since: undefined, overtaken: true };
    return showDraft(context, reply, post, { assisted });
  });

  app.post<ById>('/drafts/:id/undo', review, async (request, reply) => {
    const { body, caller } = request;
    const revision = numberIn(body, 'revision');
    const typed = typedFields(body, await contentAt(context, await posts.get(request.params.id), revision));
    return keepingTyping(context, request, reply, async (post) => {
      const since = numberIn(body, 'since');
      if (!since || !revision) throw new Refusal('invalid', 'The form named no revision. Reload the page.');
      const changes = backTo(await contentAt(context, post, since), post.content);
      const undone = await posts.revise(post.id, { ...changes, revision }, caller.actor, { draftsOnly: true });
      answers.delete(post.id);
      if (Object.keys(typed).length > 0) return showDraft(context, reply, undone, { typed }).then(() => undefined);
      return draftLinks(request, post).draftUrl('', { saved: String(undone.revision) });
    });
  });
}

/** Covers every field that the assistant's tools can change. */
function backTo(before: Content, now: Content): PostRevision {
  const { kind, body, title, abstract, thread, contentWarning, language, tags, to, attachments } = before;
  const cleared = Object.fromEntries(Object.keys(now.wording).map((network) => [network, '']));
  return {
    ...{ kind, body, title, abstract, thread, contentWarning, language },
    linkCard: before.linkCard === now.linkCard ? undefined : (before.linkCard ?? true),
    tags: [...tags],
    to: to === 'all' ? to : [...to],
    wording: { ...cleared, ...before.wording },
    attachments: attachments.map(({ path, hash }) => ({ path, hash })),
  };
}
