import type { Logger } from 'pino';
import { startBackgroundLoop } from '../../base/background-loop.js';
import { createReceiver } from '../../review/signal/receiver.js';
import { type ReplyParts, replySettler } from '../../review/signal/replies.js';
import { createDedicatedConnection } from '../database/dedicated-connection.js';

interface ListenerOptions {
  readonly databaseUrl: string;
  readonly logger: Logger;
  readonly signalPollMs: number;
}

/** Every process runs this. The one that holds the lock listens, and the others stand by. */
export function startSignalListener(
  parts: ReplyParts,
  { databaseUrl, logger, signalPollMs }: ListenerOptions,
): { stop(): Promise<void> } {
  const session = createDedicatedConnection(databaseUrl, 'synd-signal');
  const stopping = new AbortController();
  /** Fires when the lock is lost. */
  let lockLost: AbortSignal | undefined;
  const holdsLock = (): boolean => lockLost?.aborted === false;

  async function claim(): Promise<void> {
    const { client, lost } = await session.connection();
    const { rows } = await client.query(`SELECT pg_try_advisory_lock(hashtextextended('signal/listen', 2)) AS held`);
    if (rows[0].held) lockLost = lost;
  }

  const settle = replySettler(parts);
  const receiver = createReceiver(parts, () => acting.wake());
  const acting = startBackgroundLoop('Answering Signal replies', signalPollMs, logger, async () => {
    await receiver.store();
    if (holdsLock()) await settle(stopping.signal);
  });
  const listening = startBackgroundLoop('Listening for Signal replies', signalPollMs, logger, async () => {
    // While Postgres is down this throws and leaves the WebSocket open, because replies that arrive while it is closed
    // are lost.
    if (!holdsLock()) await claim();
    if (holdsLock()) await receiver.listen(stopping.signal);
    else receiver.hangUp();
  });

  return {
    async stop() {
      const stopped = Promise.all([listening.stop(), acting.stop()]);
      stopping.abort();
      await stopped;
      receiver.hangUp();
      await receiver.store().catch(() => logger.warn('A Signal reply could not be stored. Send it again.'));
      await session.close();
    },
  };
}
