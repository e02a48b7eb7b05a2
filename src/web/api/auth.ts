import { z } from 'zod';
import { reviewUrlWarnings } from '../../auth/review-url.js';
import { SCOPES } from '../../auth/tokens.js';
import type * as Api from '../../client/types.js';
import type { WebContext } from '../context.js';
import type { Routes } from './routes.js';
import { refusals } from './schemas.js';

const time = z.string().meta({ format: 'date-time' });
const grant = z.strictObject({ name: z.string(), scope: z.enum(SCOPES) });
const tokenList = z.array(grant.extend({ createdAt: time })) satisfies z.ZodType<Api.Token[]>;
const newToken = grant.extend({ token: z.string() }) satisfies z.ZodType<Api.NewToken>;
const onDevice = z.object({ id: z.string(), device: z.string(), createdAt: time });
const accountView = z.object({
  owner: z.string().nullable(),
  passkeys: z.array(onDevice.extend({ host: z.string(), lastUsedAt: time })),
  sessions: z.array(onDevice.extend({ passkeyId: z.string(), expiresAt: time })),
  apps: z.array(
    z.object({
      id: z.string(),
      clientId: z.string(),
      scopes: z.array(z.string()),
      mayApprove: z.boolean(),
      createdAt: time,
      lastUsedAt: time,
    }),
  ),
}) satisfies z.ZodType<Api.Account>;
const enrollment = z.object({
  url: z.string().nullable(),
  expiresAt: time,
  warnings: z.array(z.string()),
}) satisfies z.ZodType<Api.Enrollment>;
const revoked = z.object({
  kind: z.enum(['passkey', 'session', 'app']),
  id: z.string(),
}) satisfies z.ZodType<Api.Revoked>;

const config = { access: 'admin' } as const;

export function tokenRoutes(api: Routes, { tokens, feeds }: WebContext): void {
  api.post(
    '/api/tokens',
    { config, schema: { summary: 'Make a token', body: grant, response: { 201: newToken, ...refusals } } },
    async ({ body }, reply) => reply.code(201).send({ ...body, token: await tokens.create(body.name, body.scope) }),
  );

  const response = { 200: tokenList, ...refusals };
  api.get('/api/tokens', { config, schema: { summary: 'List tokens', response } }, () => tokens.list());

  api.delete(
    '/api/tokens/:name',
    {
      config,
      schema: {
        summary: 'Revoke the tokens of a name',
        params: z.object({ name: z.string().regex(/^\P{Cc}*$/u) }),
        response,
      },
    },
    // The approvals end even if the token is gone already, so that repeating a call that was cut short finishes it.
    ({ params }) => tokens.revoke(params.name).finally(() => feeds.endApprovalsBy(params.name)),
  );
}

export function accountRoutes(
  api: Routes,
  { account, enrollments, reviewUrl, tokensApprove, print }: WebContext,
): void {
  api.get(
    '/api/account',
    {
      config,
      schema: { summary: "List the owner's passkeys, sessions and apps", response: { 200: accountView, ...refusals } },
    },
    () => account.read(),
  );

  api.post(
    '/api/account/enroll',
    {
      config,
      schema: { summary: 'Make a one-time link that adds a passkey', response: { 201: enrollment, ...refusals } },
    },
    async ({ caller }, reply) => {
      const { url, expiresAt } = await enrollments.invite();
      // Whoever holds the link can become the owner, and so approve.
      if (!tokensApprove)
        print(`\n${caller.actor.name} asked for a link that adds a passkey. It works once, for an hour:\n\n  ${url}\n`);
      return reply
        .code(201)
        .send({ url: tokensApprove ? url : null, expiresAt, warnings: reviewUrlWarnings(reviewUrl, []) });
    },
  );

  api.post(
    '/api/account/:id/revoke',
    {
      config,
      schema: {
        summary: 'Revoke a session, an app, or a passkey and its sessions',
        params: z.object({ id: z.string() }),
        response: { 200: revoked, ...refusals },
      },
    },
    ({ params }) => account.revoke(params.id),
  );
}
