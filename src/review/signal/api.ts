import { z } from 'zod';
import { StepError } from '../../base/errors.js';
import { isPassing, request, type Service, type ServiceAnswer } from '../request.js';

export interface SignalSettings {
  readonly url: string;
  /** A phone number or an account's UUID. Without `approve`, also a username or a group. */
  readonly recipient: string;
  readonly sender: string;
  readonly approve: boolean;
}

export interface OutgoingMessage {
  readonly text: string;
  /** Data URLs. */
  readonly attachments?: readonly string[];
}

/** signal-cli-rest-api. Every call throws `StepError`. */
export interface SignalApi {
  /** Returns the message's timestamp, by which replies name it. */
  send(message: OutgoingMessage, signal: AbortSignal): Promise<number>;
  /** Where to listen, or null when the server has to be polled. */
  socketUrl(signal: AbortSignal): Promise<string | null>;
  /** Takes messages off the server for good, which is why it cannot be aborted. */
  receive(): Promise<unknown[]>;
  uuidOf(number: string, signal: AbortSignal): Promise<string | undefined>;
}

const nextStep = 'Check that signal-cli-rest-api is running at SYND_SIGNAL_URL, with SYND_SIGNAL_SENDER linked to it.';
// Outside json-rpc mode, each request waits its turn and starts a Java program.
const SERVICE: Service = { label: 'Signal', nextStep, timeoutMs: 45_000 };
const TOO_OLD = /version is too old|DeprecatedVersion|StatusCode: 499/;

const receipt = z.object({
  timestamp: z.coerce.number().int().positive(),
  errors: z.object({ recipients: z.array(z.unknown()).nullish() }).nullish(),
});
const identities = z.array(z.object({ number: z.string().nullish(), uuid: z.string().nullish() }));

export function createSignalApi({ url, sender, recipient }: SignalSettings): SignalApi {
  const account = encodeURIComponent(sender);
  const get = async <T>(path: string, shape: z.ZodType<T>, signal?: AbortSignal): Promise<T> =>
    read(await request(SERVICE, `${url}${path}`, { signal }), shape);

  return {
    async send({ text, attachments }, signal) {
      // A server whose default is styled text would let a draft hide words as a spoiler.
      const json = { number: sender, recipients: [recipient], message: text, text_mode: 'normal' };
      const answer = await request(SERVICE, `${url}/v2/send`, {
        signal,
        json: attachments?.length ? { ...json, base64_attachments: attachments } : json,
      });
      const sent = read({ ...answer, json: Array.isArray(answer.json) ? answer.json[0] : answer.json }, receipt);
      if (!sent.errors?.recipients?.length) return sent.timestamp;
      throw new StepError('Signal could not deliver the message.', { nextStep: 'Check SYND_SIGNAL_RECIPIENT.' });
    },
    async socketUrl(signal) {
      const { mode } = await get('/v1/about', z.object({ mode: z.string() }), signal);
      return mode.startsWith('json-rpc') ? `${url.replace(/^http/, 'ws')}/v1/receive/${account}` : null;
    },
    receive: () => get(`/v1/receive/${account}?timeout=1&ignore_attachments=true`, z.array(z.unknown())),
    async uuidOf(number, signal) {
      const known = await get(`/v1/identities/${account}`, identities, signal);
      return known.find((identity) => identity.number === number)?.uuid ?? undefined;
    },
  };
}

function read<T>({ status, json, complaint, retryAfterMs }: ServiceAnswer, shape: z.ZodType<T>): T {
  if (status === 429) {
    throw new StepError(complaint, {
      retryAfterMs: retryAfterMs ?? 60_000,
      nextStep: "Wait, or answer Signal's rate limit challenge through signal-cli-rest-api.",
    });
  }
  // The reason can come at the end of a log, which `complaint` cuts short.
  if (status >= 300 && TOO_OLD.test(JSON.stringify(json) ?? '')) {
    throw new StepError('Signal no longer accepts this version of signal-cli.', {
      nextStep: 'Update signal-cli-rest-api to its newest release, and start it again.',
    });
  }
  // The server gives 400 for every failure, passing ones too.
  if (status >= 300) throw new StepError(complaint, { permanent: status !== 400 && !isPassing(status), nextStep });
  const parsed = shape.safeParse(json);
  if (parsed.success) return parsed.data;
  throw new StepError('The server at SYND_SIGNAL_URL does not answer as signal-cli-rest-api does.', {
    permanent: true,
    nextStep,
  });
}
