import { accountJson, showInstance } from './instance.js';
import { describeMedia, showMedia, uploadMedia } from './media.js';
import { showContext } from './replies.js';
import { notFound, ok, type Reply, refuse, type State } from './state.js';
import { createStatus, deleteStatus, editStatus, listStatuses, showStatus, withAkkomaCache } from './statuses.js';

export interface SeenRequest {
  method: string;
  path: string;
  /** The query, the JSON body or the form. */
  params: Record<string, unknown>;
  idempotencyKey: string | undefined;
  /** The status of the answer, once there is one. */
  status?: number;
}

type Route = [RegExp, string | null, (state: State, id: string, request: SeenRequest) => Reply | Promise<Reply>];

const routes: Route[] = [
  [/^GET \/api\/(v[12])\/instance$/, null, showInstance],
  [/^GET \/api\/v1\/accounts\/verify_credentials$/, 'read:accounts', (state) => ok(accountJson(state))],
  [/^GET \/api\/v1\/accounts\/(\w+)\/statuses$/, 'read:statuses', (s, id, r) => listStatuses(s, id, r.params)],
  [/^POST \/api\/v1\/statuses$/, 'write:statuses', (s, _, r) => createStatus(s, r.params, r.idempotencyKey)],
  [/^GET \/api\/v1\/statuses\/(\w+)$/, 'read:statuses', showStatus],
  [/^GET \/api\/v1\/statuses\/(\w+)\/context$/, 'read:statuses', showContext],
  [/^PUT \/api\/v1\/statuses\/(\w+)$/, 'write:statuses', (s, id, r) => editStatus(s, id, r.params)],
  [/^DELETE \/api\/v1\/statuses\/(\w+)$/, 'write:statuses', (s, id, r) => deleteStatus(s, id, r.params)],
  [/^POST \/api\/v2\/media$/, 'write:media', (s, _, r) => uploadMedia(s, r.params)],
  [/^GET \/api\/v1\/media\/(\w+)$/, 'write:media', showMedia],
  [/^PUT \/api\/v1\/media\/(\w+)$/, 'write:media', (s, id, r) => describeMedia(s, id, r.params)],
];

export async function answer(state: State, request: SeenRequest, authorization?: string): Promise<Reply> {
  for (const [pattern, scope, handle] of routes) {
    const match = pattern.exec(`${request.method} ${request.path}`);
    if (!match) continue;
    if (scope && (state.token === null || authorization !== `Bearer ${state.token}`)) {
      if (state.dialect === 'akkoma') return refuse(403, 'Invalid credentials.');
      return refuse(401, 'The access token is invalid');
    }
    if (scope && !state.scopes.some((held) => held === scope || scope.startsWith(`${held}:`))) {
      return refuse(403, 'This action is outside the authorized scopes');
    }
    const key = ['POST', 'PUT'].includes(request.method) ? request.idempotencyKey : undefined;
    return withAkkomaCache(state, key, () => handle(state, match[1], request));
  }
  return notFound();
}
