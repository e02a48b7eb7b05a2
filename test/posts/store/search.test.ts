import { afterAll, beforeAll, expect, it } from 'vitest';
import { type App, startApp } from '../../support/app.js';

let app: App;
beforeAll(async () => {
  app = await startApp();
  const body = 'A Vec<String>, `list.map`, tea/coffee, caf&eacute;, un**believ**able 注**意** <!-- remark 秘密 -->';
  await app.context.posts.create({ body: `${body} ![gull](https://a.test/b.png) [c](https://heron.test/)` }, 'owner');
});
afterAll(() => app?.stop());

const count = async (q) => (await app.context.posts.list({ q })).length;

it.each(['String', 'Vec<String>', 'map', 'coffee', 'café', 'unbelievable', '注意', 'gull', 'heron.test'])(
  'finds %j',
  async (q) => {
    expect(await count(q)).toBe(1);
  },
);

it.each(['remark', '秘密', 'eacute', "'\\&!"])('does not find %j', async (q) => {
  expect(await count(q)).toBe(0);
});
