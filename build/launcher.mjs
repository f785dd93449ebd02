import { mkdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { inlinePlugin } from './inline.mjs';

const EAGER_MODULES = ['node:fs', 'node:path'];

/** Most launches start no child process, and this module takes milliseconds to load. */
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, () => ({
      path: 'lazy',
      namespace: 'lazy',
    }));
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, () => ({
      contents: 'export const spawnSync = (...all) => require("child_process").spawnSync(...all);',
    }));
  },
};

/** The launcher, and for Bazel's actions, the same in two files and some modules of its writer. */
export async function buildLauncher(directory) {
  const common = { bundle: true, platform: 'node', target: 'node20', write: false };
  const bundle = await build({
    ...common,
    entryPoints: ['launcher/start/main.ts'],
    format: 'iife',
    minify: true,
    // Template literals would put real line breaks, and so the fields' markers, into the code.
    supported: { 'template-literal': false },
    metafile: true,
    plugins: [inlinePlugin, lazyChildProcess],
  });
  const code = bundle.outputFiles[0].text;
  checkBundle(code, bundle.metafile);
  const renderer = await build({
    ...common,
    entryPoints: ['launcher/start/head/template.ts'],
    format: 'esm',
    plugins: [inlinePlugin],
  });
  const source = Buffer.from(renderer.outputFiles[0].contents).toString('base64');
  const template = await import(`data:text/javascript;base64,${source}`);
  writeFileSync(`${directory}/launcher`, template.renderWholeLauncher(code), { mode: 0o755 });
  mkdirSync(`${directory}/split/writer`, { recursive: true });
  const { launcher, runfile } = template.renderSplitLauncher(code);
  writeFileSync(`${directory}/split/launcher`, launcher);
  writeFileSync(`${directory}/split/pylaunch-planner`, runfile);
  for (const [name, text] of Object.entries(template.USUAL_MODULES))
    writeFileSync(`${directory}/split/writer/${name}`, text);
}

function checkBundle(code, { inputs, outputs }) {
  const imported = Object.values(outputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  const problems = [
    ...Object.keys(inputs).filter((path) =>
      /node_modules|^launcher\/(?!base|read|plan|start)/.test(path),
    ),
    ...imported.filter((name) => ![...EAGER_MODULES, 'child_process'].includes(name)),
    ...(code.match(/%[a-z][a-z0-9_]+%|\n--pylaunch:|[^\t\n -~]/g) ?? []),
  ];
  if (problems.length) {
    throw new Error(`the launcher bundle must not hold: ${JSON.stringify([...new Set(problems)])}`);
  }
}
