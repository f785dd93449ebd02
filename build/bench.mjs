import { build } from 'esbuild';
import { inlinePlugin } from './inline.mjs';

// Node 20 runs no TypeScript, and dist/ is for what ships.
const outfile = `${import.meta.dirname}/../node_modules/.cache/pylaunch-bench.mjs`;
await build({
  entryPoints: [`${import.meta.dirname}/../bench/main.ts`],
  outfile,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  plugins: [inlinePlugin],
});
await import(outfile);
