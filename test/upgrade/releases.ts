import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));

/** Stands in a dump for the data folder of the run that recorded it. */
export const RECORDED_HOME = '/srv/synd';

/** Every release is recorded and opened with these. Its names exist only in the tests' own internet. */
export const RECORDED_SETTINGS = {
  SYND_SECRET_KEY: 'the-key-of-the-upgrade-fixtures-and-of-nothing-else',
  SYND_BASE_URL: 'https://me.example',
  SYND_PUBLIC_URL: 'https://synd.me.example',
  SYND_REVIEW_URL: 'https://synd.me.example',
  SYND_WAIT_FOR_PAGE: 'false',
  SYND_SITE_TITLE: 'Notes',
  SYND_SITE_AUTHOR: 'Site Owner',
  SYND_TIMEZONE: 'UTC',
};

export const RELEASES = existsSync(FIXTURES) ? readdirSync(FIXTURES) : [];

export const fixtureText = (release: string, file: string) => readFileSync(join(FIXTURES, release, file), 'utf8');
export const fixtureJson = (release: string, file: string) => JSON.parse(fixtureText(release, file));

/** What the API says about each post, without the wording that a release may change. */
export async function answersAbout(client, ids: Record<string, string>) {
  const answers = {};
  for (const [name, id] of Object.entries(ids)) {
    answers[name] = {
      post: await client.getPost(id),
      history: await client.getHistory(id),
      replies: await client.listReplies({ post: id }),
    };
  }
  return JSON.parse(JSON.stringify(answers, (key, value) => (['label', 'nextStep'].includes(key) ? undefined : value)));
}
