import { createClient, type SyndClient } from '../client/client.js';
import { printable } from '../client/printable.js';
import { ApiError } from '../client/request.js';
import type { AssistantEvent, Post } from '../client/types.js';
import { settledLogin } from './connection/connect.js';
import { CliError, messageOf } from './errors.js';
import { readText } from './input/read-input.js';

/** The post, and beside its fields what the model said. */
export type AssistedPost = Post & { reply: string };

const DOING: Record<string, string> = {
  create_draft: 'Writing the draft',
  revise_draft: 'Revising the draft',
  set_wording: 'Wording a copy',
  preview_copies: 'Checking that the copies fit',
  search_posts: 'Searching your posts',
  read_post: 'Reading a post',
  list_drafts: 'Listing your drafts',
};

/** `-` is standard input. */
export async function requestFrom(text: string): Promise<string> {
  const request = text === '-' ? Buffer.from((await readText(text)).data, 'base64').toString() : text;
  if (request.trim()) return request;
  throw new CliError('usage', 'The request is empty. Tell the assistant what you want, in quotes.');
}

/** Shows progress on stderr unless `quiet`, and gives the draft as the assistant left it. */
export async function followAssistant(
  start: (client: SyndClient) => AsyncIterable<AssistantEvent>,
  quiet: boolean,
): Promise<AssistedPost> {
  // The usual client returns an answer only when it is complete, so it could not show progress.
  const client = createClient(await settledLogin((usual) => usual.listPosts({ limit: 1 })));
  let midLine = false;
  let kept = 'Look at `synd drafts` before you try again.';
  function show(text: string, { ownLine = true } = {}): void {
    const output = ownLine ? `${midLine ? '\n' : ''}${text && `${text}\n`}` : text;
    if (output) midLine = !output.endsWith('\n');
    if (!quiet) process.stderr.write(printable(output));
  }

  try {
    for await (const event of start(client)) {
      if (event.type === 'text') show(event.text, { ownLine: false });
      if (event.type === 'tool') show(`· ${DOING[event.name] ?? event.name}`);
      if (event.type === 'saved') {
        kept = `Revision ${event.revision} of draft ${event.id} was saved before that.`;
        show(`· Saved revision ${event.revision} of ${event.id}`);
      }
      if (event.type === 'done') return { ...event.post, reply: event.reply };
      if (event.type === 'error') {
        const said = quiet && event.reply ? `\nThe model had said:\n${event.reply}` : '';
        throw new CliError(event.code, event.error + said, event.post ?? undefined);
      }
    }
    throw new Error('the answer was cut short');
  } catch (error) {
    if (error instanceof CliError || (error instanceof ApiError && error.status !== 200)) throw error;
    throw new CliError('unreachable', `The connection to the server was lost (${messageOf(error)}). ${kept}`);
  } finally {
    show('');
  }
}
