import { configDefaults, defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    // The tests in test/system need Debian's packages or root, so only `npm run test:system` runs them.
    include: [mode === 'system' ? 'test/system/**/*.test.ts' : 'test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, ...(mode === 'system' ? [] : ['test/system/**'])],
    globalSetup: ['test/support/global-setup.ts'],
    // The tests run real servers, often on a busy machine.
    maxWorkers: 3,
    testTimeout: 120_000,
    hookTimeout: 180_000,
    teardownTimeout: 60_000,
  },
}));
