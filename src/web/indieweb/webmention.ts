import type { FastifyInstance } from 'fastify';
import type { WebContext } from '../context.js';

export async function webmentionRoutes(_app: FastifyInstance, _context: WebContext): Promise<void> {}
