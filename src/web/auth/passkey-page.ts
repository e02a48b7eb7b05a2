import type { FastifyReply } from 'fastify';
import { type PageData, render } from '../pages/render.js';

export function renderPasskeyPage(reply: FastifyReply, view: string, data: PageData): FastifyReply {
  return render(reply, `auth/${view}`, { width: 'narrow', scripts: ['webauthn.js', 'passkey.js'], ...data });
}
