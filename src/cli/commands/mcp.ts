import { readFileSync } from 'node:fs';
import { finished } from 'node:stream/promises';
import { connectAsAgent } from '../connection/connect.js';
import { note } from '../output/print.js';
import { SyndCommand } from '../synd-command.js';

export default class Mcp extends SyndCommand {
  static override summary = 'Serve the writing tools to a coding agent, over MCP on stdio';
  static override description =
    'The agent can search and read posts, and write drafts. It cannot approve or delete. It works under SYND_AUTH_TOKEN, or else under a token of its own with the draft scope.';
  static override examples = ['synd mcp'];
  static override enableJsonFlag = false;

  async run(): Promise<void> {
    await this.parse(Mcp);
    const { serveMcp } = await import('../../assistant/mcp.js');
    const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));
    if (process.stdin.isTTY) note('This speaks MCP on standard input. Add the command to your agent; Ctrl-D ends it.');
    // Each call looks for the server anew, since it may start, or move to another port, while the agent runs.
    const server = serveMcp(
      {
        createPost: (input) => connectAsAgent().createPost(input),
        revisePost: (id, changes) => connectAsAgent().revisePost(id, changes),
        getPost: (id) => connectAsAgent().getPost(id),
        listPosts: (query) => connectAsAgent().listPosts(query),
        listDrafts: () => connectAsAgent().listDrafts(),
        preview: (id) => connectAsAgent().preview(id),
      },
      version,
    );
    await finished(process.stdin, { writable: false });
    await server.close();
  }
}
