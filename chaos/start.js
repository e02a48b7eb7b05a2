// The run shares the tests' servers, which are TypeScript, so it borrows the tests' compiler too.
import { createViteServer } from 'vitest/node';

const compiler = await createViteServer({
  configFile: false,
  appType: 'custom',
  optimizeDeps: { noDiscovery: true },
  server: { middlewareMode: true, ws: false, watch: null },
});
const { main } = await compiler.ssrLoadModule('/chaos/main.ts');
process.exit(await main(process.argv.slice(2)));
