import { setMaxListeners } from 'node:events';
import { fileURLToPath } from 'node:url';
import { DefaultLogger, makeTelemetryFilterString, NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { createActivities } from '../activities/index.js';
import { startBackgroundLoop } from '../base/background-loop.js';
import type { RuntimeContext } from './context.js';
import { createDedicatedConnection } from './database/dedicated-connection.js';
import { WORKER_SESSION } from './process/health.js';

// The path goes through dist/ so that it also works from src/, since only the build makes the bundle.
const WORKFLOW_BUNDLE = fileURLToPath(new URL('../../dist/workflow-bundle.js', import.meta.url));
const GRACE_MS = 5000;
let runtimeInstalled = false;

export interface RunningWorker {
  /** Rejects if the worker dies by itself. */
  readonly ended: Promise<void>;
  stop(): Promise<void>;
}

export async function startWorker(context: RuntimeContext): Promise<RunningWorker> {
  const { logger, temporal, taskQueue } = context;
  installRuntime(context);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const connection = await NativeConnection.connect({
    address: temporal.address,
    apiKey: temporal.apiKey,
    tls: temporal.tls,
  });
  const worker = await Worker.create({
    connection,
    namespace: temporal.namespace,
    taskQueue,
    workflowBundle: { codePath: WORKFLOW_BUNDLE },
    activities: createActivities({ ...context, stopping: stopping.signal }),
    maxCachedWorkflows: 200,
    // Activities only wait for I/O. With few slots, one hanging network would hold up the others.
    maxConcurrentActivityTaskExecutions: 500,
    // After a restart, a run waits this long for the old worker.
    stickyQueueScheduleToStartTimeout: '2s',
    maxHeartbeatThrottleInterval: '3s',
    shutdownGraceTime: GRACE_MS,
    shutdownForceTime: 2 * GRACE_MS,
  });
  const ended = worker.run();

  const presence = createDedicatedConnection(context.databaseUrl, WORKER_SESSION, async (client) => {
    client.on('end', () => reconnecting.wake());
  });
  const reconnecting = startBackgroundLoop('Reaching Postgres', 60_000, logger, async () => {
    await presence.connection();
  });

  return {
    ended,
    async stop() {
      await reconnecting.stop();
      await presence.close();
      if (worker.getState() === 'RUNNING') worker.shutdown();
      const timer = setTimeout(() => stopping.abort(), GRACE_MS);
      await ended.catch(() => undefined);
      clearTimeout(timer);
      await connection.close().catch(() => undefined);
    },
  };
}

function installRuntime({ logger }: RuntimeContext): void {
  if (runtimeInstalled) return;
  runtimeInstalled = true;
  Runtime.install({
    shutdownSignals: [],
    // A failed activity is already in the post's log, so it is only a debug line. A failed workflow task is a bug, so
    // it is a warning.
    logger: new DefaultLogger('WARN', ({ level, message, meta }) => {
      const line = `Temporal: ${message} ${meta?.error ?? ''}`;
      if (level === 'ERROR' || /workflow/i.test(message)) logger.warn(line);
      else logger.debug(line);
    }),
    telemetryOptions: {
      logging: { filter: makeTelemetryFilterString({ core: 'ERROR', other: 'ERROR' }), forward: {} },
    },
  });
}
