import { Connection } from '@temporalio/client';
import { expect, it, onTestFinished } from 'vitest';
import { createDatabase } from '../../support/database.js';
import { temporalAddress } from '../../support/temporal.js';

it('runs Postgres in UTF-8, on loopback only', async () => {
  const { pool, drop } = await createDatabase();
  onTestFinished(drop);
  const { rows } = await pool.query(`SELECT upper('é') AS upper, current_setting('listen_addresses') AS listens`);
  expect(rows).toEqual([{ upper: 'É', listens: '127.0.0.1' }]);
});

it('keeps closed Temporal runs for 30 days', async () => {
  const connection = await Connection.connect({ address: temporalAddress() });
  onTestFinished(() => connection.close());
  const { config } = await connection.workflowService.describeNamespace({ namespace: 'default' });
  expect(Number(config?.workflowExecutionRetentionTtl?.seconds)).toBe(30 * 24 * 60 * 60);
});
