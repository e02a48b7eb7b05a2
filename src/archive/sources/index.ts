import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Source } from '../source.js';
import { isFile, readHead } from './files.js';
import { sniffXml } from './xml-text.js';

/** A WordPress export, a Mastodon archive or a feed, known by its content. Null for anything else, such as Markdown. */
export async function openOtherSource(path: string): Promise<Source | null> {
  const found = await stat(path).catch(() => null);
  const mastodon = (): Promise<typeof import('./mastodon/index.js')> => import('./mastodon/index.js');
  if (found?.isDirectory()) {
    const outbox = join(path, 'outbox.json');
    return isFile(outbox) ? (await mastodon()).openMastodon(outbox, 'outbox') : null;
  }
  if (!found?.isFile() || /\.(md|markdown)$/i.test(path)) return null;

  const head = await readHead(path);
  const magic = head.toString('hex', 0, 4);
  if (magic === '504b0304') return (await mastodon()).openMastodon(path, 'zip');
  if (magic.startsWith('1f8b') || /\.tar$/i.test(path)) return (await mastodon()).openMastodon(path, 'tar');
  if (/^\s*\{.*"(orderedItems|OrderedCollection)"/s.test(head.toString())) {
    return (await mastodon()).openMastodon(path, 'outbox');
  }

  const { root, text } = sniffXml(head);
  if (root === 'rss' && /xmlns:wp\s*=\s*["']https?:\/\/wordpress\.org\/export\//.test(text)) {
    return (await import('./wordpress/index.js')).openWordPress(path);
  }
  return /^(rss|(\w+:)?(feed|RDF))$/.test(root) ? (await import('./feed/index.js')).openFeed(path) : null;
}

/** The event log of the Go program that synd replaces. Nothing is written to that database. */
export async function openGoLog(url: string): Promise<Source> {
  return (await import('./go/index.js')).openLog(url);
}
