import { CliError } from '../errors.js';
import { Args } from '../oclif.js';

export const idArg = Args.string({
  description: "the post's id, or any unique start of it",
  required: true,
  ignoreStdin: true,
  // An unset shell variable gives an empty id, and that or a dot would address another route.
  parse: async (id) => {
    if (/[\p{L}\p{N}]/u.test(id)) return id.trim();
    throw new CliError('usage', `"${id}" is not a post id. \`synd posts\` lists the ids.`);
  },
});
