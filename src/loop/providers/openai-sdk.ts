import type { OpenAI } from 'openai';
import { LONGEST_SILENCE_MS } from './long-timeout-fetch.js';
import type { Connection } from './provider.js';

export async function openSdk({ url, fetch }: Connection): Promise<OpenAI> {
  const { OpenAI } = await import('openai');
  // The connection adds the real key.
  return new OpenAI({ baseURL: url, apiKey: '-', maxRetries: 0, timeout: LONGEST_SILENCE_MS, logLevel: 'off', fetch });
}
