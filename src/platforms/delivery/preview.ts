import type { CopyPreview } from '../../client/types.js';
import type { Post } from '../../posts/model/post.js';
import { destinations } from '../../posts/rules/approval.js';
import type { Proposal } from '../../posts/store/index.js';
import type { Networks } from '../networks.js';
import { labelOf } from '../registry.js';
import { learnLimits, problemWith } from './check-copies.js';

/** Each copy that approving the proposal would make. */
export async function previewCopies(networks: Networks, post: Post, proposal: Proposal = post): Promise<CopyPreview[]> {
  const connected = await networks.connected();
  const names = destinations(
    post,
    proposal.content,
    connected.map(({ platform }) => platform.name),
  );
  return Promise.all(
    names.sort().map(async (platform) => {
      const network = connected.find((found) => found.platform.name === platform);
      if (!network)
        return { platform, parts: [], problem: `${labelOf(platform)} is not connected. Run: synd connect ${platform}` };
      await learnLimits(network);
      const parts = await network.compose(proposal);
      return {
        platform,
        parts: parts.map(({ text, count, limit, images, card }) => ({
          text,
          count,
          limit,
          images: [...images],
          card: card ?? null,
        })),
        problem: problemWith(network.platform.label, parts),
      };
    }),
  );
}
