import { existsSync } from 'node:fs';
import type { NewPost, Post } from '../../client/types.js';
import { connect } from '../connect.js';
import { changesFrom, checkAltCount, contentFlags } from '../content-flags.js';
import { CliError } from '../errors.js';
import { excerpt } from '../format.js';
import { Args, Flags } from '../oclif.js';
import { note } from '../output.js';
import { readText } from '../read-input.js';
import { SyndCommand } from '../synd-command.js';

export default class CreatePost extends SyndCommand {
  static override summary = 'Write a draft';
  static override description =
    'Nothing goes out until the draft is approved. A Markdown file may give its title, abstract and tags as YAML front matter; without a title, a leading level-1 heading is used.';
  static override examples = [
    'synd post "hello world"',
    'synd post --long article.md --tags travel,food',
    'synd post --image photo.jpg --alt "A heron on a post" "Seen this morning"',
    'echo "from a script" | synd post - --json',
  ];
  static override args = {
    text: Args.string({ description: 'Markdown text, or a file with --long; - is standard input', ignoreStdin: true }),
  };
  static override flags = {
    long: Flags.boolean({ description: 'make an article from the Markdown file that TEXT names' }),
    ...contentFlags,
  };

  async run(): Promise<Post> {
    const { args, flags } = await this.parse(CreatePost);
    const { text = '' } = args;
    if (flags.long && !text) throw new CliError('usage', '--long needs a file: synd post --long article.md');
    if (!text.trim() && !flags.image) {
      throw new CliError('invalid', 'The post is empty. Give some text, - for standard input, or --image FILE.');
    }
    if (flags.alt) checkAltCount(flags.image?.length ?? 0, flags.alt);

    const isFile = flags.long || text === '-';
    const input: NewPost = {
      ...(await changesFrom(flags)),
      ...(isFile ? { file: await readText(text) } : { body: text }),
    };
    if (flags.long) input.kind = 'long';
    const post = await connect().createPost(input);

    this.log(`Draft ${post.id}: ${excerpt(post)}`);
    if (!isFile && /\.(md|markdown|txt)$/i.test(text) && existsSync(text)) {
      note(`The draft holds only the file's name. To post what is in the file: synd post --long ${text}`);
    }
    this.hint(`To publish it: synd approve ${post.id} --wait`);
    return post;
  }
}
