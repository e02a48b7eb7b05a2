import type { NetworkLogin } from '../../client/types.js';
import { Args } from '../oclif.js';
import { browserFlag, connectedLine, connectNetwork, describeLogin, flagsOf, questionsOf } from '../setup/login.js';
import { loadSetup, withLogins } from '../setup/server-or-folder.js';
import { SyndCommand } from '../synd-command.js';

export default class Connect extends SyndCommand {
  static override summary = 'Log in to a network, or list the networks';
  static override description =
    'Asks for what it needs. Each question is also a flag, and `synd connect` alone lists them. The login is checked, stored encrypted and used at once, and posts that waited for it go on.';
  static override examples = [
    'synd connect',
    'synd connect bluesky',
    'synd connect bluesky --handle name.bsky.social --password - < password.txt',
    'synd connect mastodon --instance mastodon.social',
  ];
  static override args = { network: Args.string({ description: 'the network to log in to', ignoreStdin: true }) };
  static override flags = browserFlag;

  constructor(private readonly words: string[]) {
    super(words);
  }

  async run(): Promise<NetworkLogin | NetworkLogin[]> {
    const { PLATFORMS, platformNamed } = await loadSetup();
    // The network decides which flags there are, so it is found before they are parsed.
    const name = this.words.find((word) => !word.startsWith('-'));
    const isFirst = name !== undefined && this.words[0] === name;
    const platform = isFirst ? platformNamed(name) : PLATFORMS.find((each) => this.words.includes(each.name));
    const { args, flags } = await this.parse({
      args: Connect.args,
      flags: { ...Connect.flags, ...(platform && flagsOf(platform)) },
    });
    if (args.network === undefined) return this.list();
    const chosen = platformNamed(args.network);
    const login = await connectNetwork(chosen, flags);
    this.log(connectedLine(login, chosen));
    return login;
  }

  private async list(): Promise<NetworkLogin[]> {
    const logins = await withLogins((each) => each.list());
    for (const login of logins) this.log(`${login.name.padEnd(10)} ${describeLogin(login)}`);
    for (const platform of (await loadSetup()).PLATFORMS) {
      this.hint(`\nsynd connect ${platform.name}`);
      for (const { flag, prompt } of questionsOf(platform)) this.hint(`  --${flag.padEnd(12)} ${prompt}`);
    }
    return logins;
  }
}
