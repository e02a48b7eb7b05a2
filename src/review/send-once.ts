export type SendOnce<Receipt> = (
  key: string,
  send: () => Promise<Receipt>,
  record: (receipt: Receipt) => Promise<unknown>,
) => Promise<void>;

/**
 * Sends a message and records that it went. When only the record fails, as on a full disk, the receipt is kept in
 * memory, and the next try under the same key writes the record without sending again.
 */
export function createSendOnce<Receipt>(): SendOnce<Receipt> {
  const unrecorded = new Map<string, { receipt: Receipt }>();
  return async (key, send, record) => {
    const sent = unrecorded.get(key) ?? { receipt: await send() };
    unrecorded.set(key, sent);
    await record(sent.receipt);
    unrecorded.delete(key);
  };
}
