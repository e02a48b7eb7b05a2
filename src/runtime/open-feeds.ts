import { migrate } from '../events/migrate.js';
import { createFeeds, type Feeds } from '../feeds/index.js';
import type { PollParts } from '../feeds/poll.js';
import { feedMigrations, hasFeeds } from '../feeds/store.js';
import { refuseUnconnected } from '../platforms/delivery/check-copies.js';
import type { Networks } from '../platforms/networks.js';
import { keepSchedule, type ScheduleParts } from './background/schedule.js';
import type { Foundation } from './foundation.js';
import type { Closers } from './process/closers.js';

type Parts = Foundation &
  Omit<ScheduleParts, keyof Foundation> &
  Pick<PollParts, 'posts' | 'fetchPublic' | 'withLock' | 'notifications'> & { readonly networks: Networks };

export const feedScheduleId = (taskQueue: string): string => `feeds-${taskQueue}`;

/** Wires the followed feeds, and keeps the schedule that polls them for as long as there are any. */
export async function openFeeds(parts: Parts, closers: Closers): Promise<Feeds> {
  const { pool, settings, networks, taskQueue } = parts;
  await migrate(pool, feedMigrations);
  const schedule = keepSchedule(parts, {
    id: feedScheduleId(taskQueue),
    name: 'the polling of feeds',
    workflowType: 'pollFeeds',
    summary: 'Poll the followed feeds',
    isWanted: () => hasFeeds(pool),
  });
  closers.add(schedule.stop);
  return createFeeds({
    ...parts,
    instanceId: parts.instance.id,
    fetchAllow: settings.fetchAllow,
    tokensApprove: settings.tokensApprove,
    onListChanged: schedule.wake,
    checkNetworks: (names) => refuseUnconnected(networks, names),
  });
}
