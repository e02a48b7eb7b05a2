import type { App } from '../../support/app.js';
import { reviewLink, signIn } from '../../support/owner.js';

type Form = Record<string, string | number>;

/** The signed-in owner, with a browser that runs no script. */
export async function visit(app: App) {
  const { cookie, csrfToken } = await signIn(app);
  async function send(path: string, form?: Form) {
    const fields = Object.entries({ _csrf: csrfToken, ...form }).map(([name, value]) => [name, String(value)]);
    const response = await fetch(new URL(path, app.url), {
      headers: { cookie },
      redirect: 'manual',
      ...(form && { method: 'POST', body: new URLSearchParams(fields as [string, string][]) }),
    });
    const { status, headers } = response;
    return { status, headers, location: headers.get('location'), html: await response.text() };
  }
  async function review(id: string) {
    const token = new URL(await reviewLink(app, id)).searchParams.get('token') as string;
    return {
      id,
      token,
      get: (path = '') => send(`/drafts/${id}${path}?token=${token}`),
      post: (path: string, form: Form) => send(`/drafts/${id}${path}`, { token, ...form }),
    };
  }
  return {
    send,
    review,
    draft: async (input: Parameters<App['client']['createPost']>[0]) => review((await app.client.createPost(input)).id),
  };
}
