import { createRequire } from 'node:module';
import type * as Core from '@oclif/core';

// `import` would make Node scan this CommonJS package for its exports, which slows every start.
export const oclif: typeof Core = createRequire(import.meta.url)('@oclif/core');
export const Args: typeof Core.Args = oclif.Args;
export const Flags: typeof Core.Flags = oclif.Flags;
