import { homeFolder } from '../../client/home.js';
import { messageOf } from '../errors.js';
import { Flags } from '../oclif.js';
import { note } from '../output/print.js';
import { ask } from './prompt.js';
import type { Setup } from './server-or-folder.js';

const SITE_QUESTIONS = [
  { flag: 'title', setting: 'SYND_SITE_TITLE', prompt: "The site's title" },
  { flag: 'author', setting: 'SYND_SITE_AUTHOR', prompt: "The author's name" },
  { flag: 'base-url', setting: 'SYND_BASE_URL', prompt: "The site's public address" },
  { flag: 'remote', setting: 'SYND_SITE_REMOTE', prompt: 'The git remote that the site is pushed to' },
  { flag: 'timezone', setting: 'SYND_TIMEZONE', prompt: 'Your time zone, such as Europe/Berlin' },
] as const;

/** Most sites use the remote's default branch, and a generator's settings are proposed, so those are only flags. */
export const SITE_SETTINGS = [
  ...SITE_QUESTIONS,
  { flag: 'branch', setting: 'SYND_SITE_BRANCH', prompt: 'The branch to push, made if it is missing' },
  {
    flag: 'generator',
    setting: 'SYND_SITE_GENERATOR',
    prompt:
      'What makes the pages: synd, or your hugo, jekyll, eleventy or astro, whose settings are then read from the remote',
  },
  { flag: 'content-path', setting: 'SYND_CONTENT_PATH', prompt: "A post's file, such as content/posts/{slug}.md" },
  { flag: 'content-url', setting: 'SYND_CONTENT_URL', prompt: "A post's address, such as /{year}/{month}/{slug}/" },
  {
    flag: 'front-matter',
    setting: 'SYND_CONTENT_FRONT_MATTER',
    prompt: 'Front matter to add to the saved keys, as a JSON object',
  },
] as const;

export const siteFlags = Object.fromEntries(
  SITE_SETTINGS.map(({ flag, setting, prompt }) => [
    flag,
    Flags.string({ description: `${prompt.charAt(0).toLowerCase()}${prompt.slice(1)} (${setting})` }),
  ]),
);

/** Resolves to the changes. A wrong answer is asked for again. */
export async function askSite({ readSettingsFile, changedSettings, redact }: Setup): Promise<Record<string, string>> {
  const current = readSettingsFile(homeFolder(process.env));
  // Existing settings are checked first, so that a fault in them is not reported as a wrong answer to every question.
  changedSettings(process.env, Object.fromEntries(SITE_QUESTIONS.map(({ setting }) => [setting, ''])));
  const changes: Record<string, string> = {};
  note('Press Enter to keep a value, or to leave it unset.');
  for (const { setting, prompt } of SITE_QUESTIONS) {
    const others = Object.fromEntries(SITE_QUESTIONS.map((question) => [question.setting, '']));
    for (;;) {
      const answer = await ask(current[setting] ? `${prompt} [${redact(current[setting])}]` : prompt);
      if (!answer) break;
      try {
        changedSettings(process.env, { ...others, [setting]: answer });
        changes[setting] = answer;
        break;
      } catch (error) {
        note(messageOf(error));
      }
    }
  }
  return changes;
}
