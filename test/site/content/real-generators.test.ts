import { describe } from 'vitest';
import { testSameWords } from '../../support/generators/same-words.js';

// Jekyll comes from Debian, so it is in test/system.
describe.each(['hugo', 'eleventy', 'astro'] as const)('%s', (generator) => {
  describe('hard posts', () => testSameWords(generator));
});
