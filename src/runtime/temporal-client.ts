import { randomUUID } from 'node:crypto';
import { Client, Connection, WorkflowFailedError, type WorkflowHandleWithSignaledRunId } from '@temporalio/client';
import { rootCause } from '@temporalio/common';
import { messageOf, SettingError, StepError } from '../base/errors.js';
import type { RebuildOptions, SiteRebuild } from '../client/types.js';
import { approved, streamOf } from '../posts/model/events.js';
import { shortId } from '../posts/rules/commands.js';
import type * as workflows from '../workflows/index.js';
import type { TemporalSettings } from './settings/temporal.js';

/** The client's side of Temporal. */
export interface TemporalClient {
  /** Signals the post's run, starting one if there is none. */
  wake(postId: string, cause: string): Promise<void>;
  /** Starts the check of a received Webmention, unless it is running. */
  verifyWebmention(requestId: string): Promise<void>;
  rebuildSite(options: RebuildOptions): Promise<SiteRebuild>;
  /** Whether a worker polled the task queue lately. Throws when Temporal does not answer. */
  hasPollers(): Promise<boolean>;
  close(): Promise<void>;
}

const CALL_MS = 5000;
// Left alone, gRPC waits up to two minutes before it looks for a restarted server.
const RECONNECT = { 'grpc.initial_reconnect_backoff_ms': 200, 'grpc.max_reconnect_backoff_ms': 2000 };

export async function openTemporalClient(temporal: TemporalSettings, taskQueue: string): Promise<TemporalClient> {
  const { address, namespace, apiKey, tls } = temporal;
  const connection = Connection.lazy({ address, apiKey, tls, channelArgs: RECONNECT });
  const client = new Client({ connection, namespace });
  const bounded = <T>(call: () => Promise<T>): Promise<T> => connection.withDeadline(Date.now() + CALL_MS, call);

  const signal = (postId: string, cause: string): Promise<WorkflowHandleWithSignaledRunId> =>
    client.workflow.signalWithStart<typeof workflows.post, [unknown]>('post', {
      workflowId: streamOf(postId),
      taskQueue,
      args: [{ postId }],
      signal: cause === approved.type ? 'approve' : 'changed',
      signalArgs: [{ cause }],
      // Temporal's web UI has no login, so none of the post's text is sent to it.
      staticSummary: `Review, publish and syndicate post ${shortId(postId)}`,
      staticDetails: `Read it with \`synd show ${shortId(postId)}\`. A signal only wakes this run; the event log decides what it may do.`,
    });

  const runs: TemporalClient = {
    wake: (postId, cause) =>
      bounded(async () => {
        const { workflowId, signaledRunId } = await signal(postId, cause);
        const run = client.workflow.getHandle(workflowId, signaledRunId);
        // After an import or a restore, the instance that the post came from may have left a run open on its own queue.
        if ((await run.describe()).taskQueue === taskQueue) return;
        await run.terminate('The post has moved to another instance.');
        await signal(postId, cause);
      }),

    verifyWebmention: (requestId) =>
      bounded(async () => {
        await client.workflow.start<typeof workflows.webmention>('webmention', {
          // A restored instance has the same requests as the one that it came from.
          workflowId: `webmention-${taskQueue}-${requestId}`,
          workflowIdConflictPolicy: 'USE_EXISTING',
          taskQueue,
          args: [{ requestId }],
          staticSummary: 'Verify a received Webmention',
        });
      }),

    async rebuildSite(input) {
      try {
        const options = { workflowId: `rebuild-${randomUUID()}`, taskQueue, staticSummary: 'Rebuild the whole site' };
        return await client.workflow.execute<typeof workflows.rebuild>('rebuild', { ...options, args: [input] });
      } catch (error) {
        throw new StepError(
          `The rebuild failed: ${error instanceof WorkflowFailedError ? rootCause(error.cause) : messageOf(error)}`,
        );
      }
    },

    async hasPollers() {
      const { pollers } = await bounded(() =>
        connection.workflowService.describeTaskQueue({ namespace, taskQueue: { name: taskQueue } }),
      );
      return pollers.length > 0;
    },

    close: () => connection.close(),
  };

  try {
    await bounded(() => connection.workflowService.describeNamespace({ namespace }));
    return runs;
  } catch (error) {
    await runs.close();
    throw new SettingError(
      `Cannot use the namespace ${namespace} of Temporal at ${address} (${messageOf(error)}). Check TEMPORAL_ADDRESS, TEMPORAL_NAMESPACE and any TEMPORAL_API_KEY, and that the server is running.`,
    );
  }
}
