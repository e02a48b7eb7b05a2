import type { ErrorBody } from './types.js';

export interface ClientOptions {
  /** The server, such as `http://localhost:8094`. */
  url: string;
  token: string;
  fetch?: typeof fetch;
}

/** The server's refusal. A server that cannot be reached throws whatever `fetch` throws. */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export async function request<T>(options: ClientOptions, method: string, path: string, body?: object): Promise<T> {
  const response = await (options.fetch ?? fetch)(options.url.replace(/\/+$/, '') + path, {
    method,
    headers: { authorization: `Bearer ${options.token}`, ...(body && { 'content-type': 'application/json' }) },
    body: body && JSON.stringify(body),
  });
  const answer = parse(await response.text());
  if (response.ok && answer !== undefined) return answer as T;
  const { error, code } = (answer ?? {}) as Partial<ErrorBody>;
  if (typeof error === 'string' && typeof code === 'string') throw new ApiError(response.status, code, error);
  throw new ApiError(
    response.status,
    'unexpected_answer',
    `${options.url} answered HTTP ${response.status}, and not as synd does. Check the address, and any proxy before it.`,
  );
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
