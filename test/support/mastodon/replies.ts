import { notFound, ok, type Reply, type State } from './state.js';
import { showStatus } from './statuses.js';

export interface OthersReply {
  id: string;
  inReplyToId: string;
  /** With no host for an account on this server. */
  acct: string;
  html: string;
  visibility?: string;
  spoilerText?: string;
}

function replyJson(
  state: State,
  { id, inReplyToId, acct, html, visibility = 'public', spoilerText = '' }: OthersReply,
) {
  return {
    id,
    uri: `${state.url}/users/${acct}/statuses/${id}`,
    url: `${state.url}/@${acct}/${id}`,
    account: { id: `account-${acct}`, acct, display_name: '', url: `${state.url}/@${acct}` },
    created_at: '2026-01-02T03:04:05.000Z',
    content: html,
    spoiler_text: spoilerText,
    visibility,
    in_reply_to_id: inReplyToId,
    favourites_count: 100,
    reblogs_count: 100,
  };
}

/** With a token, it holds private and direct replies too. */
export function showContext(state: State, id: string): Reply {
  if (showStatus(state, id).status !== 200) return notFound();
  const below = (parent: string) => [
    ...state.statuses
      .filter(({ inReplyToId }) => inReplyToId === parent)
      .flatMap((own) => [showStatus(state, own.id).body, ...below(own.id)]),
    ...state.replies
      .filter(({ inReplyToId }) => inReplyToId === parent)
      .flatMap((reply) => [replyJson(state, reply), ...below(reply.id)]),
  ];
  return ok({ ancestors: [], descendants: below(id).slice(0, 4096) });
}
