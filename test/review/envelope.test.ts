import { expect, it } from 'vitest';
import { readReply } from '../../src/review/signal/envelope.js';
import { BOT, direct, envelope, OWNER, quoting, reaction, STRANGER, synced } from '../support/signal-envelopes.js';

const own = { url: '', approve: true, recipient: OWNER.number, sender: OWNER.number };
const bot = { ...own, sender: BOT.number };
const review = { timestamp: 1000 };

it.each([
  ['a thumb', bot, direct(OWNER, reaction(review)), 'approve'],
  ['a thumb with a skin tone', bot, direct(OWNER, reaction(review, { emoji: '👍🏾' })), 'approve'],
  ['a word as a phone types it', bot, direct(OWNER, quoting(review, 'Approve. ')), 'approve'],
  ['a rejection', bot, direct(OWNER, quoting(review, 'reject')), 'reject'],
  ['a note to self', own, synced(OWNER, reaction(review)), 'approve'],
  ['a note to self with no number', own, synced({ ...OWNER, number: null }, quoting(review, 'reject')), 'reject'],
])('reads %s', (_, settings, frame, verdict) => {
  expect(readReply(frame, settings)).toMatchObject({ verdict, target: 1000, sourceNumber: OWNER.number });
});

it.each([
  ['another emoji', bot, direct(OWNER, reaction(review, { emoji: '👎' }))],
  ['a thumb taken back', bot, direct(OWNER, reaction(review, { isRemove: true }))],
  ['a sentence with the word in it', bot, direct(OWNER, quoting(review, 'do not approve'))],
  ['the word with no quote', bot, direct(OWNER, { message: 'approve' })],
  [
    "a quote of someone else's message",
    bot,
    direct(OWNER, quoting(review, 'approve', { authorNumber: STRANGER.number })),
  ],
  ['a group', bot, direct(OWNER, { ...reaction(review), groupInfo: { groupId: 'g' } })],
  ['an edit', bot, envelope(OWNER, { editMessage: { dataMessage: quoting(review, 'approve') } })],
  ['a receipt', bot, envelope(OWNER, { receiptMessage: { timestamps: [1000] } })],
  ['read marks', own, envelope(OWNER, { syncMessage: { readMessages: [review] } })],
  ["the owner's message to a friend", own, synced(STRANGER, reaction(review))],
  ['the same, to a hidden number', own, synced({ ...STRANGER, number: null }, reaction(review))],
  ["a note to self on synd's own account", bot, synced(BOT, reaction(review))],
  ['another account', bot, { ...direct(OWNER, reaction(review)), account: STRANGER.number }],
  ['an error', bot, { error: 'failed' }],
  ['no JSON', bot, undefined],
])('ignores %s', (_, settings, frame) => {
  expect(readReply(frame, settings)).toBeNull();
});
