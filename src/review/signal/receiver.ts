import { type Reply, readReply } from './envelope.js';
import type { SignalParts } from './notifier.js';
import { openSocket, type Socket } from './socket.js';

export interface Receiver {
  /** Polls once, or sees that the WebSocket is open, as the server's mode demands. */
  listen(signal: AbortSignal): Promise<void>;
  /** Signal hands a reply over only once, so it waits in memory until this succeeds. */
  store(): Promise<void>;
  hangUp(): void;
}

export function createReceiver({ settings, api, ledger }: SignalParts, onReply: () => void): Receiver {
  const unstored = new Set<Reply>();
  let socket: Socket | undefined;

  function take(frame: unknown): void {
    const reply = readReply(frame, settings);
    if (!reply) return;
    unstored.add(reply);
    // A failure here is met again, and reported, by the next `store`.
    store().then(onReply, onReply);
  }

  async function store(): Promise<void> {
    for (const reply of unstored) {
      await ledger.keep(reply);
      unstored.delete(reply);
    }
  }

  return {
    store,
    async listen(signal) {
      if (socket?.isOpen()) return;
      const url = await api.socketUrl(signal);
      if (url) {
        socket = await openSocket(url, take);
        return;
      }
      // While Postgres is away, replies are safer left with Signal.
      await store();
      for (const frame of await api.receive()) take(frame);
    },
    hangUp: () => socket?.close(),
  };
}
