import type { IncomingHttpHeaders } from 'node:http';

export type LlmProvider = 'ollama' | 'openai' | 'anthropic';

// biome-ignore lint/suspicious/noExplicitAny: JSON in a provider's wire format
export type Wire = any;

export interface LlmRequest {
  path: string;
  headers: IncomingHttpHeaders;
  body: Wire;
  /** The contents of the tool results in `body`, oldest first, in any format. */
  toolResults: string[];
  /** The caller hung up before the answer ended. */
  cancelled: boolean;
}

export interface Reply {
  text?: string;
  thinking?: string;
  /** Arguments given as a string are sent as they are. */
  toolCalls?: { id?: string; name: string; arguments?: unknown }[];
  /** 10 in and 5 out unless given; `null` for none. */
  usage?: { input: number; output: number } | null;
  /** `length`, or a stop reason in the provider's own words. */
  stop?: string;
  /** An HTTP error, with `error` as its message. */
  status?: number;
  headers?: Record<string, string>;
  /** Without `status`: an error after 200, following the text. */
  error?: string;
  /** The stream ends without its terminator. */
  cutOff?: boolean;
  /** The stream stays open after the text. */
  hang?: boolean;
  /** The exact body to send. */
  raw?: string;
}

export type Turn = string | Reply | ((request: LlmRequest) => string | Reply | Promise<string | Reply>);

export interface Format {
  path: string;
  contentType: string;
  /** Why the real service would answer 400. */
  objection(body: Wire): string | undefined;
  toolResults(body: Wire): string[];
  errorBody(message: string): Wire;
  errorFrame(message: string): string;
  /** Another API of the same server. */
  beside?: Format;
  answer(reply: Reply, body: Wire): { frames: string[]; ending: string[]; whole: Wire };
}

export const words = (text = '') => text.match(/\s*\S+\s*|\s+/g) ?? [];
export const usageOf = (reply: Reply) => (reply.usage === undefined ? { input: 10, output: 5 } : reply.usage);

export function argumentPieces(args: unknown) {
  const text = typeof args === 'string' ? args : (JSON.stringify(args) ?? '');
  return text.match(/.{1,7}/gsu) ?? [];
}

/** For the formats whose results are `tool` messages: each call is answered before anyone else speaks. */
export function unpaired(messages: Wire[], callKey: (call: Wire) => string, resultKey: (message: Wire) => string) {
  let open: string[] = [];
  for (const message of [...messages, { role: 'user' }]) {
    if (message.role === 'tool') {
      const index = open.indexOf(resultKey(message));
      if (index < 0) return 'a tool message answers no call';
      open.splice(index, 1);
    } else if (open.length > 0) return `calls without a result: ${open.join(', ')}`;
    else open = (message.tool_calls ?? []).map(callKey);
  }
  return undefined;
}

export const toolMessages = (body: Wire): string[] =>
  body.messages.filter((message: Wire) => message.role === 'tool').map((message: Wire) => message.content);
