import { build } from 'esbuild';
import { inlinePlugin } from './inline.mjs';

/** CommonJS, which Node starts sooner: it runs once for every binary of a build. */
export async function buildActions(folder) {
  await build({
    entryPoints: ['launcher/actions/main.ts'],
    outfile: `${folder}/actions.cjs`,
    bundle: true,
    platform: 'node',
    target: 'node20',
    plugins: [inlinePlugin],
  });
}
