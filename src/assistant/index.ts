// Lets a language model write and revise drafts, for the built-in assistant and for `synd mcp`. Both use the tools in
// `tools.ts`, none of which can approve, publish or delete.

import { messageOf, Refusal } from '../base/errors.js';
import type { AssistantEvent, Post } from '../client/types.js';
import { type LLMClient, run } from '../loop/index.js';
import { isMachineText, withoutThinking, withWrittenCalls } from './calls-in-text.js';
import { explainFailure, raiseLengthLimit } from './failures.js';
import { limitToOnePost } from './limit-to-one-post.js';
import type { PostAccess } from './post-access.js';
import { assistRequest, systemPrompt, writeRequest } from './prompt.js';
import type { Provider } from './provider.js';
import { createReader, type Reader } from './reader.js';
import { pageOf } from './tool-results.js';
import { writingTools } from './tools.js';

export interface AssistantRequest {
  /** The owner's words. */
  readonly request: string;
  /** The draft to revise. Without it, a new one is written. */
  readonly draft?: Post;
  readonly signal: AbortSignal;
  onProgress(event: AssistantEvent): void;
}

export interface AssistantResult {
  /** The draft as the assistant left it, also after a failure. */
  readonly post: Post | null;
  /** The revision to go back to, to undo its change. Undefined when it revised nothing. */
  readonly since: number | undefined;
  readonly reply: string;
  /** The cause, what was saved, and the next step. */
  readonly error: string | undefined;
}

/** Never throws: each save is stored as it is made, and the outcome says how far the work came. */
export async function runAssistant(
  provider: Provider,
  allPosts: PostAccess,
  asked: AssistantRequest,
): Promise<AssistantResult> {
  const { draft, onProgress } = asked;
  const state: { saved?: Post; since?: number; reply: string; triedToSave: boolean } = {
    reply: '',
    triedToSave: false,
  };
  const access = limitToOnePost(allPosts, draft?.id, (post, basedOn) => {
    // Undo goes back only as far as the last revision by someone else, so that their work is kept.
    if (basedOn !== state.saved?.revision) state.since = basedOn;
    state.saved = post;
    onProgress({ type: 'saved', id: post.id, revision: post.revision });
  });
  const reader = createReader(access, draft?.id);
  const { client, reader: delayed } = countReadsOnceSent(withWrittenCalls(provider.client), reader);
  const tools = writingTools(delayed);
  if (draft) {
    delete tools.create_draft;
    reader.saw(draft, 0, pageOf(draft).end);
  }
  const outcome = (error?: string): AssistantResult => ({
    post: state.saved ?? draft ?? null,
    since: state.since,
    reply: state.reply.trim(),
    error: error && `${error} ${whatIsKept(state.saved)}`,
  });

  const timeLimit = AbortSignal.timeout(provider.timeLimitMinutes * 60_000);
  let lastWords = '';
  let wasCut = false;
  try {
    const result = await run({
      client,
      request: {
        model: provider.model,
        options: provider.options,
        stream: true,
        messages: [
          { role: 'system', content: await systemPrompt(access) },
          { role: 'user', content: draft ? assistRequest(draft, asked.request) : writeRequest(asked.request) },
        ],
      },
      tools,
      signal: AbortSignal.any([asked.signal, timeLimit]),
      onToken(text) {
        state.reply += text;
        lastWords += text;
        onProgress({ type: 'text', text });
      },
      onToolUse(name) {
        if (lastWords) state.reply += '\n\n';
        lastWords = '';
        state.triedToSave ||= name === 'create_draft';
        onProgress({ type: 'tool', name });
      },
    });
    wasCut = result.truncated === true;
  } catch (error) {
    if (asked.signal.aborted) return outcome('The assistant was stopped.');
    if (timeLimit.aborted)
      return outcome(`The model took over ${provider.timeLimitMinutes} minutes. Try a smaller request.`);
    return outcome(explainFailure(error, provider));
  }

  if (state.saved) return outcome();
  const body = withoutThinking(lastWords);
  if (wasCut && (draft || !body.trim()))
    return outcome(`The model hit its length limit before it was done. ${raiseLengthLimit(provider)}`);
  if (draft) return outcome(state.reply.trim() ? undefined : 'The model gave no answer. Try again.');
  if (state.triedToSave || !body.trim() || isMachineText(body))
    return outcome('The model wrote no draft. Try again, or try another model.');
  // Small models often answer with the post itself, in place of calling the tool.
  return access.createPost({ body, kind: /^\s*# .+\n+\s*\S/.test(body) ? 'long' : 'short' }).then(
    () =>
      outcome(
        wasCut
          ? `The answer hit the model's length limit, so its end is missing. ${raiseLengthLimit(provider)}`
          : undefined,
      ),
    (error: unknown) => outcome(`The model's answer could not be made a draft: ${messageOf(error)}`),
  );
}

export function refuseUnlessDraft({ id, status }: Pick<Post, 'id' | 'status'>): void {
  if (status === 'draft') return;
  const nextStep =
    status === 'deleted' ? `To bring it back: synd restore ${id}` : `To edit it yourself: synd revise ${id}`;
  throw new Refusal('wrong_status', `The post is ${status}, and the assistant only changes drafts. ${nextStep}`);
}

/**
 * Counts a post as read only once its text has gone to the model, which may ask to read and to revise in the same turn.
 */
function countReadsOnceSent(client: LLMClient, reader: Reader): { client: LLMClient; reader: Reader } {
  const unsent: Parameters<Reader['saw']>[] = [];
  return {
    reader: { ...reader, saw: (...reading) => void unsent.push(reading) },
    client: {
      chat(request, options) {
        for (const reading of unsent.splice(0)) reader.saw(...reading);
        return client.chat(request, options);
      },
    },
  };
}

function whatIsKept(saved: Post | undefined): string {
  return saved
    ? `Revision ${saved.revision} of draft ${saved.id} was saved before that.`
    : 'The assistant saved nothing.';
}
