// The part of the build that needs the project's dependencies.
import { join } from 'node:path';
import { Plugin, settings } from '@oclif/core';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { replaceFile } from './files.js';
import { root } from './run.js';

/** @returns {Promise<void>} */
async function bundleWorkflows() {
  const workflowsPath = join(root, 'dist/workflows/index.js');
  const { code } = await bundleWorkflowCode({ workflowsPath, logger: new DefaultLogger('WARN') });
  replaceFile(join(root, 'dist/workflow-bundle.js'), code);
}

/**
 * With a manifest, the CLI loads only the command that it runs.
 * @returns {Promise<void>}
 */
async function writeCommandManifest() {
  settings.enableAutoTranspile = false;
  const plugin = new Plugin({ root, ignoreManifest: true, errorOnManifestCreate: true, respectNoCacheDefault: true });
  await plugin.load();
  replaceFile(join(root, 'oclif.manifest.json'), JSON.stringify(plugin.manifest));
}

await writeCommandManifest();
await bundleWorkflows();
