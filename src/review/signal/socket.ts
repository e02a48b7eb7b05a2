import WebSocket from 'ws';
import { messageOf } from '../../base/errors.js';
import { parseJson } from '../../client/request.js';

export interface Socket {
  isOpen(): boolean;
  close(): void;
}

const PING_MS = 20_000;

/** Resolves once the socket is open. It is closed if the server does not answer a ping. */
export function openSocket(url: string, onFrame: (frame: unknown) => void): Promise<Socket> {
  const socket = new WebSocket(url, { handshakeTimeout: 10_000 });
  let heard = true;
  const timer = setInterval(() => {
    if (!heard || socket.readyState !== WebSocket.OPEN) return socket.terminate();
    heard = false;
    socket.ping();
  }, PING_MS);
  const hear = (): void => {
    heard = true;
  };
  socket.on('ping', hear).on('pong', hear);
  socket.on('message', (data) => onFrame(parseJson(String(data))));
  socket.on('close', () => clearInterval(timer));
  return new Promise((resolve, reject) => {
    socket.on('error', (error) => reject(new Error(`Signal's WebSocket did not open: ${messageOf(error)}`)));
    socket.on('open', () =>
      resolve({ isOpen: () => socket.readyState === WebSocket.OPEN, close: () => socket.terminate() }),
    );
  });
}
