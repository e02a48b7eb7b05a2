import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { Refusal } from '../../base/errors.js';
import type { Confirmation, Confirmed, HeldAction, RestorePlan } from '../../client/backup.js';
import type { WebContext } from '../context.js';
import type { Routes } from './routes.js';
import { refusals } from './schemas.js';

const FILE_TYPE = 'application/gzip';
const time = z.string().meta({ format: 'date-time' });
const action = z.object({
  postId: z.string(),
  excerpt: z.string(),
  action: z.enum(['publish', 'send', 'edit', 'remove', 'mention', 'wait']),
  place: z.string(),
  dueAt: time.nullable(),
  mayDouble: z.boolean(),
}) satisfies z.ZodType<HeldAction>;
const plan = z.object({
  backupAt: time,
  backupBaseUrl: z.string().nullable(),
  posts: z.int(),
  pages: z.int(),
  drafts: z.int(),
  baseUrl: z.string(),
  remote: z.string().nullable(),
  actions: z.array(action),
  reconnect: z.array(z.string()),
  obstacle: z.string().nullable(),
  digest: z.string(),
}) satisfies z.ZodType<RestorePlan>;
const confirmation = z.strictObject({
  digest: z.string().describe('Of the list that the owner saw'),
  skip: z.array(z.string().max(100)).optional(),
}) satisfies z.ZodType<Confirmation>;
const confirmed = z.object({
  skipped: z.array(action),
  siteError: z.string().nullable(),
}) satisfies z.ZodType<Confirmed>;

export function backupRoutes(api: Routes, context: WebContext): void {
  const config = { access: 'admin' } as const;
  const response = { 200: plan, ...refusals };

  api.get(
    '/api/backup',
    { config, exposeHeadRoute: false, schema: { summary: `Download a backup, as ${FILE_TYPE}` } },
    (_request, reply) => reply.type(FILE_TYPE).header('cache-control', 'no-store').send(context.backups.dump()),
  );

  api.register(async (scope) => {
    // The body is streamed as it arrives, whatever its content type.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _body, done) => done(null));
    scope
      .withTypeProvider<ZodTypeProvider>()
      .post(
        '/api/backup/restore',
        { config, schema: { summary: 'Restore the backup in the body, and go on hold', response } },
        ({ raw }) => {
          requireApproval(context);
          return context.backups.restore(raw);
        },
      );
  });

  api.get('/api/backup/hold', { config, schema: { summary: 'List what ending the hold would do', response } }, () =>
    context.backups.plan(),
  );

  api.post(
    '/api/backup/confirm',
    {
      config,
      schema: {
        summary: 'End the hold, and push the site',
        body: confirmation,
        response: { 200: confirmed, ...refusals },
      },
    },
    ({ body, caller }) => {
      requireApproval(context);
      return context.backups.confirm(body, caller.actor);
    },
  );
}

function requireApproval({ tokensApprove }: WebContext): void {
  if (tokensApprove) return;
  throw new Refusal(
    'forbidden',
    'SYND_TOKENS_APPROVE is off, and a backup brings approvals and passkeys, so no token can restore or confirm one. The owner has to start the server with it on for that.',
  );
}
