import type { FollowedFeed } from '../../client/feeds.js';
import { connect } from '../connection/connect.js';
import { Args } from '../oclif.js';
import { SyndCommand } from '../synd-command.js';

export default class Unfollow extends SyndCommand {
  static override summary = 'Stop following a feed';
  static override description = 'Its posts and their copies stay. Following it again repeats none of them.';
  static override examples = ['synd unfollow https://example.com/feed.xml'];
  static override args = {
    url: Args.string({
      description: 'the feed, or the page that it was followed by',
      required: true,
      ignoreStdin: true,
    }),
  };

  async run(): Promise<FollowedFeed> {
    const { args } = await this.parse(Unfollow);
    const feed = await connect().unfollowFeed(args.url);
    this.log(`No longer following ${feed.url}. Its posts stay.`);
    return feed;
  }
}
