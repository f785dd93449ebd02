// What the actions of pylaunch_zip and pylaunch_layers run. Usage: node shipping.mjs ACTION LISTING
import { readFileSync } from 'node:fs';
import { LaunchError } from '../base/errors.js';
import { reportError } from '../base/log.js';
import { parseListing, type Listed } from './inputs.js';
import { writeAppLayer, writePartFragment, writePartLayers, writeVenvLayer } from './layers.js';
import { deflatePart, packApp } from './zip.js';

const ACTIONS: Record<string, (request: never, groups: Listed[][]) => Promise<void>> = {
  'app-layer': writeAppLayer,
  deflate: deflatePart,
  fragment: writePartFragment,
  pack: packApp,
  'part-layers': writePartLayers,
  'venv-layer': writeVenvLayer,
};

try {
  const [name = '', listing = ''] = process.argv.slice(2);
  const action = ACTIONS[name];
  if (!action)
    throw new LaunchError('usage', `unknown action: ${name}`, 'only the rules run this file');
  const { request, groups } = parseListing(readFileSync(listing, 'utf8'));
  await action(request as never, groups);
} catch (error) {
  reportError(error);
  process.exitCode = 1;
}
