import { describe } from 'vitest';
import { testSameWords } from '../support/generators/same-words.js';

describe('hard posts', () => testSameWords('jekyll'));
