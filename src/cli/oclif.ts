import { createRequire } from 'node:module';
import type * as Core from '@oclif/core';

// Only the parts that every command needs, and by `require`: `import` would scan each CommonJS file for its exports.
const require = createRequire(import.meta.url);

export const Args: typeof Core.Args = require('@oclif/core/args');
export const Flags: typeof Core.Flags = require('@oclif/core/flags');
export const Parser: typeof Core.Parser = require('@oclif/core/parser');
