import { inject } from 'vitest';

/** The run's Temporal server, namespace `default`. Test files share it, so each needs its own task queue. */
export function temporalAddress(): string {
  return inject('temporalAddress');
}
