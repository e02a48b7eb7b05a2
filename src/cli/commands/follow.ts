import type { FeedPoll, FollowedFeed } from '../../client/feeds.js';
import { choiceFlags, networksIn } from '../arguments/choice-flags.js';
import { connect } from '../connection/connect.js';
import { CliError } from '../errors.js';
import { Args, Flags } from '../oclif.js';
import { describeFeed } from '../output/feeds.js';
import { SyndCommand } from '../synd-command.js';

export default class Follow extends SyndCommand {
  static override summary = "Make a draft of each new item in a site's feed, or list the followed feeds";
  static override description =
    'The items that the feed has now are not posted, unless --backfill asks. Following a feed again changes its options, and without --auto ends its standing approval.';
  static override examples = [
    'synd follow https://example.com/',
    'synd follow https://example.com/feed.xml --auto --to bluesky --backfill 1',
    'synd follow --check',
  ];
  static override args = {
    url: Args.string({ description: 'an RSS, Atom or JSON feed, or a page that names one', ignoreStdin: true }),
  };
  static override flags = {
    auto: Flags.boolean({ description: 'approve its items without review, unless more than five come at once' }),
    to: choiceFlags.to,
    backfill: Flags.integer({ description: 'also post the newest N items that it has now', helpValue: 'N', min: 0 }),
    check: Flags.boolean({ description: 'poll now and wait for the result; with a URL, only that feed' }),
  };

  async run(): Promise<FollowedFeed | FollowedFeed[]> {
    const { args, flags } = await this.parse(Follow);
    const { auto, backfill, check } = flags;
    const to = flags.to === undefined ? undefined : networksIn(flags.to);
    const hasOptions = auto || to !== undefined || backfill !== undefined;
    if (args.url === undefined && hasOptions)
      throw new CliError('usage', '--auto, --to and --backfill are for one feed. Name it: synd follow URL');
    const client = connect();

    if (args.url !== undefined && (hasOptions || !check)) {
      const feed = await client.followFeed(args.url, { auto, to, backfill });
      this.log(`Following ${describeFeed(feed)}`);
      this.advise([feed]);
      return feed;
    }
    const feeds = check ? await client.checkFeeds({ url: args.url }) : await client.listFeeds();
    if (feeds.length === 0) this.hint('No feed is followed. Follow one with `synd follow URL`.');
    else this.log(feeds.map(describeFeed).join('\n\n'));
    if (check) this.advise(feeds as FeedPoll[]);
    return feeds;
  }

  private advise(polls: FeedPoll[]): void {
    if (polls.some(({ created, revised, approved }) => created.length + revised.length > approved.length))
      this.hint('\nSee what waits for review with `synd drafts`.');
    if (polls.some(({ error }) => error)) process.exitCode = 1;
  }
}
