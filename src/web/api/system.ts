import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { FULL_DISK } from '../../client/out-of-space.js';
import type { WebContext } from '../context.js';
import type { Routes } from './routes.js';
import { health, refusals } from './schemas.js';

export function systemRoutes(api: Routes, context: WebContext): void {
  api.get(
    '/health',
    {
      config: { access: 'public' },
      schema: {
        summary: 'Whether Postgres and Temporal answer, a worker is polling and the disk has room',
        security: [],
        response: { 200: health, 503: health },
      },
    },
    async (_request, reply) => {
      const found = await context.health();
      if (context.disk.isFull()) return reply.code(503).send({ ...found, ok: false, error: FULL_DISK.reason });
      return reply.code(found.ok ? 200 : 503).send(found);
    },
  );

  api.post(
    '/api/auth/provision',
    {
      config: { access: 'provision' },
      schema: {
        summary: "Trade proof of reading the data folder for the command line's token",
        body: z.object({ for: z.literal('mcp').optional().describe('Gives a draft token under a name of its own') }),
        response: { 201: z.object({ token: z.string() }), ...refusals },
      },
    },
    async ({ body }, reply) => {
      const { tokens } = context;
      const token = body.for ? tokens.create(`mcp-${randomBytes(3).toString('hex')}`, 'draft') : tokens.provision();
      return reply.code(201).send({ token: await token });
    },
  );

  api.get('/api/openapi.json', { config: { access: 'read' }, schema: { summary: 'This document' } }, () =>
    api.swagger(),
  );
}
