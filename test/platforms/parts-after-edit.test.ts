import { expect, it } from 'vitest';
import { bluesky } from '../../src/platforms/bluesky/index.js';
import { outcomeFor } from '../../src/platforms/delivery/edit.js';
import { partsAfterEdit } from '../../src/platforms/delivery/parts-after-edit.js';
import { EMPTY_CONTENT } from '../../src/posts/model/content.js';

const SITE = 'https://blog.example.com';
const network = { compose: async ({ content }) => bluesky.compose(content, `${SITE}/p/`, {}, SITE) };
const note = { ...EMPTY_CONTENT, body: '10<sup>3</sup> seats' };
const article = { ...EMPTY_CONTENT, kind: 'long', title: 'Seats', abstract: note.body, body: 'At length.' };

it.each([
  [note, { title: 'Seats' }, 'same', '103 seats'],
  [note, { body: '10<sup>4</sup> seats' }, 'outdated', '10⁴ seats'],
  [article, { body: 'At greater length.' }, 'edited', '103 seats'],
])(
  'keeps the wording of an older release unless the edit changes the text: %#',
  async (content, edit, outcome, text) => {
    const [part] = await network.compose({ content });
    const parts = [{ ...part, text: '103 seats', count: 9 }];
    const out = { key: 'k', revision: 1, parts, sent: [{ id: '1', url: SITE }], attempt: null };
    const wanted = await partsAfterEdit(network, out, content, { content: { ...content, ...edit }, path: 'p/' });
    expect([outcomeFor(bluesky, out, wanted), wanted[0].text]).toEqual([outcome, text]);
  },
);
