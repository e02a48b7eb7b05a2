const PAGE_SIZE = 20;
const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

export default function configure(config) {
  config.setUseGitIgnore(false);
  config.ignores.add('public');
  config.amendLibrary('md', (markdown) => markdown.set({ linkify: true }).linkify.set({ fuzzyLink: false }));
  config.addGlobalData('layout', 'post.njk');
  config.addFilter('day', (date) => DAY.format(date));
  config.addFilter('summary', (html) => html.slice(0, html.indexOf('</p>')).replace(/<[^>]*>/g, ''));

  const newestFirst = (api) => api.getFilteredByGlob('posts/*.md').reverse();
  config.addCollection('posts', newestFirst);
  config.addCollection('sheets', (api) => {
    const lists = new Map();
    for (const post of newestFirst(api)) {
      for (const path of ['/', `/archive/${post.data.archive}/`, ...post.data.tags.map((tag) => `/tags/${tag}/`)]) {
        if (!lists.has(path)) lists.set(path, []);
        lists.get(path).push(post);
      }
    }
    return [...lists].flatMap(([path, posts]) => {
      const size = path.startsWith('/archive/') ? posts.length : PAGE_SIZE;
      const paths = Array.from({ length: Math.ceil(posts.length / size) }, (_, at) =>
        at ? `${path}page/${at + 1}/` : path,
      );
      return paths.map((own, at) => ({
        path: own,
        newer: paths[at - 1],
        older: paths[at + 1],
        posts: posts.slice(at * size, (at + 1) * size),
      }));
    });
  });
  return { markdownTemplateEngine: false, dir: { output: 'public' } };
}
