import type { CopyPreview } from '../../client/types.js';
import { idArg } from '../arguments/id-arg.js';
import { connect } from '../connection/connect.js';
import { warningLines } from '../output/advice.js';
import { indent } from '../output/format.js';
import { oneLine } from '../output/print.js';
import { SyndCommand } from '../synd-command.js';

export default class Preview extends SyndCommand {
  static override summary = "Print each network's copy of a post, with its count";
  static override description = 'Shows the latest revision, as approving it would send it.';
  static override examples = ['synd preview 3f2a', 'synd preview 3f2a --json'];
  static override args = { id: idArg };

  async run(): Promise<CopyPreview[]> {
    const { args } = await this.parse(Preview);
    const client = connect();
    const post = await client.getPost(args.id);
    const { id, contentWarning, language, visibility } = post;
    const copies = await client.preview(id);
    const choices = [
      contentWarning && `Content warning: ${contentWarning}`,
      language && `Language: ${language}`,
      visibility !== 'public' && `Visibility: ${visibility}, on Mastodon`,
    ].filter(Boolean);
    if (copies.length === 0) this.hint('It goes to the site only. `synd connect` adds a network, and `--to` chooses.');
    else this.log([...choices, ...copies.flatMap(describeCopy)].join('\n\n'));
    for (const warning of warningLines(post)) this.hint(warning);
    return copies;
  }
}

function describeCopy({ platform, parts, problem }: CopyPreview): string[] {
  const messages = parts.map(({ text, count, limit, images, card }, index) => {
    const place = parts.length > 1 ? `, part ${index + 1} of ${parts.length}` : '';
    const pictures = images.map(({ alt }) => `Image: ${oneLine(alt) || '(no alt text)'}`);
    return [
      `${platform}${place} (${count}/${limit})`,
      indent(text),
      card && `Card: ${oneLine(card.title)} (${card.url})`,
      ...pictures,
    ]
      .filter(Boolean)
      .join('\n');
  });
  return problem ? [...messages, `Problem with ${platform}: ${problem}`] : messages;
}
