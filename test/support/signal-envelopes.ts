export const OWNER = { number: '+12025550101', uuid: '11111111-1111-4111-8111-111111111111' };
export const BOT = { number: '+12025550102', uuid: '22222222-2222-4222-8222-222222222222' };
export const STRANGER = { number: '+12025550103', uuid: '33333333-3333-4333-8333-333333333333' };

type Person = { number: string | null; uuid: string };

let clock = Date.now() + 3_600_000;

export function envelope(from: Person, parts: object) {
  return {
    envelope: { sourceNumber: from.number, sourceUuid: from.uuid, sourceDevice: 1, timestamp: ++clock, ...parts },
  };
}

export const direct = (from: Person, said: object) => envelope(from, { dataMessage: said });

/** What a linked device sees when the owner writes to `to` from the phone. */
export const synced = (to: Person, said: object) =>
  envelope(OWNER, {
    syncMessage: { sentMessage: { destinationNumber: to.number, destinationUuid: to.uuid, ...said } },
  });

export const reaction = ({ timestamp }: { timestamp: number }, changes = {}) => ({
  message: null,
  reaction: { emoji: '👍', targetSentTimestamp: timestamp, isRemove: false, ...changes },
});

export const quoting = ({ timestamp }: { timestamp: number }, message: string, changes = {}) => ({
  message,
  quote: { id: timestamp, text: 'New draft for review', ...changes },
});
