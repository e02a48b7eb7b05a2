import { expect, it } from 'vitest';
import { openOtherSource } from '../../src/archive/sources/index.js';
import { read, saved } from './sources-support.js';

async function wordPressPost(html: string, more = '') {
  const xml = `<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel><wp:wxr_version>1.2</wp:wxr_version><item>
    <title>A *title*</title><link>https://old.example/now/</link><wp:status>publish</wp:status>
    <content:encoded><![CDATA[${html}]]></content:encoded>${more}</item></channel></rss>`;
  return (await read(openOtherSource(saved('export.xml', xml)))).items[0];
}

it('leaves out what WordPress hid', async () => {
  const html =
    'A<span style="color:red; DISPLAY: none">x</span>.<p hidden>y\n\nz</p><code>&lt;p hidden&gt;</code><div hidden><b>open';
  expect((await wordPressPost(html))?.body).toBe('A.`<p hidden>`');
});

it('keeps every address of a post that has only a title', async () => {
  const old = (slug: string) =>
    `<wp:postmeta><wp:meta_key>_wp_old_slug</wp:meta_key><wp:meta_value>${slug}</wp:meta_value></wp:postmeta>`;
  expect(await wordPressPost('', old('one') + old('two'))).toMatchObject({
    status: 'published',
    body: 'A \\*title\\*',
    address: 'https://old.example/now/',
    aliases: ['https://old.example/one/', 'https://old.example/two/'],
  });
});

it('warns of a sensitive image that has no warning', async () => {
  const object = {
    id: 'https://social.example/1',
    type: 'Note',
    to: ['https://www.w3.org/ns/activitystreams#Public'],
    sensitive: true,
    attachment: [{ mediaType: 'image/png', url: '/a.png' }],
  };
  const outbox = saved('outbox.json', JSON.stringify({ orderedItems: [{ type: 'Create', object }] }));
  expect((await read(openOtherSource(outbox))).items).toMatchObject([{ contentWarning: 'Sensitive content' }]);
});
