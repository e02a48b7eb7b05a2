import { ActivityFailure, CancellationScope, isCancellation } from '@temporalio/workflow';
import type { Job } from '../posts/rules/work-owed.js';

/** Runs one job at a time for each step, and different steps side by side. */
export class JobRunner {
  private readonly running = new Map<string, { jobId: string; scope: CancellationScope }>();

  constructor(private readonly onJobEnd: () => void) {}

  get idle(): boolean {
    return this.running.size === 0;
  }

  start(job: Job, work: () => Promise<void>): void {
    if (this.running.has(job.step)) return;
    const scope = new CancellationScope();
    this.running.set(job.step, { jobId: job.id, scope });
    void scope
      .run(work)
      .catch((error: unknown) => {
        // A failed activity has put its reason in the log already.
        if (!isCancellation(error) && !(error instanceof ActivityFailure)) throw error;
      })
      .finally(() => {
        this.running.delete(job.step);
        this.onJobEnd();
      });
  }

  cancelAllBut(jobs: readonly Job[]): void {
    for (const [step, { jobId, scope }] of this.running) {
      if (!jobs.some((job) => job.step === step && job.id === jobId)) scope.cancel();
    }
  }
}
