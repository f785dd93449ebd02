import { build } from 'esbuild';
import { commandOptions } from './cli.mjs';

/** CommonJS, which Node starts sooner: without workers, it runs once for every binary of a build. */
export async function buildActions(directory) {
  await build({
    ...(await commandOptions()),
    entryPoints: ['launcher/actions/main.ts'],
    outfile: `${directory}/actions.cjs`,
  });
}
