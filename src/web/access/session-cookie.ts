import type { CookieSerializeOptions } from '@fastify/cookie';

export function sessionCookie(reviewUrl: string): { name: string; options: CookieSerializeOptions } {
  const { protocol, port } = new URL(reviewUrl);
  const secure = protocol === 'https:';
  return {
    // Cookies ignore ports, and two instances may share a host.
    name: `${secure ? '__Host-' : ''}synd${port && `-${port}`}`,
    // Not `strict`, which would leave the cookie off a link tapped in a message.
    options: { path: '/', httpOnly: true, sameSite: 'lax', secure },
  };
}
