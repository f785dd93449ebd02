import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { inlinePlugin } from './inline.mjs';

/** The command, and the actions that ship a binary. Each is one file with its libraries inside. */
export async function buildCli(folder) {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { metafile } = await build({
    entryPoints: { cli: 'launcher/cli/main.ts', shipping: 'launcher/actions/shipping.ts' },
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    metafile: true,
    define: {
      PYLAUNCH_VERSION: JSON.stringify(version),
      PYLAUNCH_DEFLATE_WORKER: JSON.stringify(await bundleWorker()),
    },
    banner: {
      js: `#!/usr/bin/env node
import { createRequire as createBundleRequire } from 'node:module';
const require = createBundleRequire(import.meta.url);`,
    },
    plugins: [inlinePlugin],
  });
  chmodSync(`${folder}/cli.mjs`, 0o755);
  writeFileSync(
    `${folder}/THIRD-PARTY-LICENSES.txt`,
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
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  return [...packages]
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
      const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
      return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
    })
    .join(`\n${'-'.repeat(80)}\n`);
}
