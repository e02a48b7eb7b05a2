import { z } from 'zod';
import type { SignalSettings } from './api.js';

/** A reaction or a quoted word that has the form of a verdict. Whose it is has yet to be checked. */
export interface SignalReply {
  /** The sender's UUID, or else their number. */
  readonly source: string;
  readonly sourceNumber: string | null;
  readonly sentAt: number;
  /** When the message that it points to was sent. */
  readonly target: number;
  readonly verdict: 'approve' | 'reject';
}

const id = z
  .string()
  .regex(/^[\w+-]*$/)
  .nullish();
const time = z.number().int().positive();
const message = z.object({
  message: z.string().nullish(),
  groupInfo: z.unknown().optional(),
  destinationNumber: id,
  destinationUuid: id,
  quote: z.object({ id: time, authorNumber: id }).nullish(),
  reaction: z
    .object({ emoji: z.string(), targetSentTimestamp: time, targetAuthorNumber: id, isRemove: z.boolean().nullish() })
    .nullish(),
});
const envelope = z.object({
  sourceUuid: id,
  sourceNumber: id,
  timestamp: time,
  dataMessage: message.nullish(),
  syncMessage: z.object({ sentMessage: message.nullish() }).nullish(),
});
const frame = z.object({ account: id, envelope });

type Said = z.infer<typeof message>;

const THUMBS_UP = /^👍\ufe0f?\p{Emoji_Modifier}?$/u;

/** Null for all else that an account receives: receipts, typing, edits, groups, and talk with other people. */
export function readReply(received: unknown, settings: SignalSettings): SignalReply | null {
  const { data } = frame.safeParse(received);
  if (!data || (data.account && data.account !== settings.sender)) return null;
  const { sourceUuid, sourceNumber, timestamp, dataMessage } = data.envelope;
  const note = noteToSelf(data.envelope, settings);
  const said = note ?? dataMessage;
  const source = sourceUuid || sourceNumber;
  const pointed = said && !said.groupInfo && verdictOf(said);
  if (!source || !pointed || (pointed.author && pointed.author !== settings.sender)) return null;
  const { target, verdict } = pointed;
  return { source, sourceNumber: note ? settings.sender : sourceNumber || null, sentAt: timestamp, target, verdict };
}

/** A linked device is shown what the owner sends to anyone, so the destination has to be the account itself. */
function noteToSelf(from: z.infer<typeof envelope>, { sender, recipient }: SignalSettings): Said | null {
  const sent = from.syncMessage?.sentMessage;
  if (!sent || sender !== recipient || (from.sourceNumber && from.sourceNumber !== sender)) return null;
  const toSelf = sent.destinationNumber
    ? sent.destinationNumber === sender
    : Boolean(from.sourceUuid) && sent.destinationUuid === from.sourceUuid;
  return toSelf ? sent : null;
}

function verdictOf(said: Said): (Pick<SignalReply, 'target' | 'verdict'> & { author?: string | null }) | null {
  const { reaction, quote } = said;
  if (reaction) {
    if (reaction.isRemove || !THUMBS_UP.test(reaction.emoji)) return null;
    return { verdict: 'approve', target: reaction.targetSentTimestamp, author: reaction.targetAuthorNumber };
  }
  const word = /^(approve|reject)[.!]?$/.exec(said.message?.trim().toLowerCase() ?? '')?.[1];
  return quote && word
    ? { verdict: word as SignalReply['verdict'], target: quote.id, author: quote.authorNumber }
    : null;
}
