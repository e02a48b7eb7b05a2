import { request as http, type IncomingMessage } from 'node:http';
import { request as https } from 'node:https';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { refusalOf } from '../../client/request.js';
import { settledLogin } from '../connection/connect.js';
import { CliError, messageOf } from '../errors.js';

type Body = Readable | object;

/** Streams both ways, and waits as long as a restore or a push takes. */
export interface BackupServer {
  open(method: string, path: string, body?: Body): Promise<IncomingMessage>;
  ask<T>(method: string, path: string, body?: Body): Promise<T>;
}

export async function reachServer(): Promise<BackupServer> {
  const { url, token } = await settledLogin((client) => client.listTokens());

  async function open(method: string, path: string, body?: Body): Promise<IncomingMessage> {
    const answer = await send(url + path, method, token, body);
    if (answer.statusCode === 200) return answer;
    throw refusalOf({ url, token }, answer.statusCode ?? 0, await text(answer));
  }
  return { open, ask: async (...request) => JSON.parse(await text(await open(...request))) };
}

function send(address: string, method: string, token: string, body?: Body): Promise<IncomingMessage> {
  const file = body && 'pipe' in body ? (body as Readable) : undefined;
  const headers = {
    authorization: `Bearer ${token}`,
    ...(body && { 'content-type': file ? 'application/gzip' : 'application/json' }),
  };
  return new Promise((resolve, reject) => {
    const outgoing = (address.startsWith('https:') ? https : http)(address, { method, headers }, resolve);
    outgoing.on('error', (error) => {
      const nextStep = 'Check that the server is running. `synd doctor` says whether a restore waits to be confirmed.';
      reject(new CliError('unreachable', `The request to ${address} failed (${messageOf(error)}). ${nextStep}`));
    });
    if (file) file.on('error', (error) => outgoing.destroy(error)).pipe(outgoing);
    else outgoing.end(body && JSON.stringify(body));
  });
}
