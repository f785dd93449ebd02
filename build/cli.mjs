import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'esbuild';
import { inlinePlugin } from './inline.mjs';

/** yargs measures text with this package, which takes 50 ms to load. Plain text does not need it. */
const lazyStringWidth = {
  name: 'lazy-string-width',
  setup(bundler) {
    const namespace = 'lazy-string-width';
    bundler.onResolve({ filter: /^string-width$/, namespace: 'file' }, ({ resolveDir }) => ({
      path: relative('.', resolveDir),
      namespace,
    }));
    bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `export default (text, options) =>
        /^[ -~]*$/.test(text) ? text.length : require('string-width').default(text, options);`,
      resolveDir: path,
    }));
  },
};

/** The command is one file with its libraries inside, and so are the actions. */
export async function commandOptions() {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  return {
    bundle: true,
    platform: 'node',
    target: 'node20',
    define: {
      PYLAUNCH_VERSION: JSON.stringify(version),
      PYLAUNCH_DEFLATE_WORKER: JSON.stringify(await bundleWorker()),
    },
    plugins: [inlinePlugin, lazyStringWidth],
  };
}

/** The actions use no library that the command lacks, so its licences cover both. */
export async function buildCli(directory) {
  const { metafile } = await build({
    ...(await commandOptions()),
    entryPoints: ['launcher/cli/main.ts'],
    outfile: `${directory}/cli.mjs`,
    format: 'esm',
    metafile: true,
    banner: {
      js: `#!/usr/bin/env node
import { createRequire as createBundleRequire } from 'node:module';
const require = createBundleRequire(import.meta.url);`,
    },
  });
  chmodSync(`${directory}/cli.mjs`, 0o755);
  writeFileSync(
    `${directory}/THIRD-PARTY-LICENSES.txt`,
    collectLicenses(Object.keys(metafile.inputs)),
  );
}

/** A thread starts from this text, so it needs no second file and loads nothing but deflate. */
async function bundleWorker() {
  const { outputFiles } = await build({
    entryPoints: ['launcher/ship/deflate/worker.ts'],
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'iife',
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

function collectLicenses(inputs) {
  const packages = new Set(
    inputs.flatMap(
      (path) => /node_modules\/(.*\/node_modules\/)?(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
    ),
  );
  return [...packages]
    .sort()
    .map((directory) => {
      const { name, version, license } = JSON.parse(
        readFileSync(`${directory}/package.json`, 'utf8'),
      );
      const file = readdirSync(directory).find((each) => /^licen[cs]e/i.test(each));
      return `${name} ${version} (${license})\n\n${file ? readFileSync(`${directory}/${file}`, 'utf8') : ''}`;
    })
    .join(`\n${'-'.repeat(80)}\n`);
}
