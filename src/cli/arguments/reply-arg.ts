import { Args } from '../oclif.js';

export const replyArg = Args.string({
  description: 'an id from `synd replies`, or the start of one',
  required: true,
  ignoreStdin: true,
});
