import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { loadTheme } from '../../../../src/site/pages/render/index.js';
import { essay, rendererFor } from './sample.js';

function themeWith(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'synd-theme-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

it("uses the owner's partials within built-in templates", () => {
  const folder = themeWith({
    'footer.ejs': "<%- include('parts/by', { word: 'By' }) %>",
    'parts/by.ejs': '<%= word %> <%= site.author %>',
  });
  expect(rendererFor({}, folder).post(essay)).toMatch(/<h1.*Why the tide is late.*By Site Owner$/s);
});

it('publishes the stylesheet and assets, and nothing else of the folder', async () => {
  const folder = themeWith({ 'style.css': 'a{}', 'assets/f/a.woff2': 'font', 'assets/.DS_Store': '', 'notes.md': '' });
  const files = await Promise.all(
    loadTheme(folder).staticFiles.map(async (each) => [each.path, `${await each.read()}`]),
  );
  expect(files).toEqual([
    ['assets/f/a.woff2', 'font'],
    ['style.css', 'a{}'],
  ]);
});

it('has a fingerprint that follows the content alone', () => {
  const printOf = (files) => loadTheme(themeWith(files)).fingerprint;
  expect(loadTheme(join(themeWith({}), 'absent')).fingerprint).toBe(loadTheme().fingerprint);
  expect(printOf({ 'footer.ejs': 'a' })).toBe(printOf({ 'footer.ejs': 'a' }));
  expect(printOf({ 'footer.ejs': 'a' })).not.toBe(printOf({ 'footer.ejs': 'b' }));
});

it.each([
  ['a\n\n<%= missing %>', 3, 'missing is not defined'],
  ['<% if (post) { -%>\n<%= post.a.b %>\n<% } %>', 2, 'Cannot read'],
  ["a\n<%- include('absent') %>", 2, 'no template absent.ejs'],
  ['<%# note %>\n<%= site.title %>\n<% if (a b) { %>\n<% } %>', 3, 'Unexpected identifier'],
  ['a\n<%= site.title\n<%= root %>', 2, 'no %> to close it'],
  ['a\n<% if (post) { %>\nb', 2, 'never closed'],
  ['a\n<% } %>\nb', 2, 'Unexpected token'],
  ["a\n<% throw new Error('stop') %>", 2, 'stop'],
  ["<%- include('footer') %>", 1, 'call stack'],
])('names the file and line of the fault in %j', (source, line, reason) => {
  const folder = themeWith({ 'footer.ejs': source });
  const file = join(folder, 'footer.ejs');
  expect(() => rendererFor({}, folder).post(essay)).toThrow(
    expect.objectContaining({ name: 'ThemeError', file, line, reason: expect.stringContaining(reason) }),
  );
});
