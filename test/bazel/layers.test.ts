import { chmodSync, mkdtempSync, readFileSync, statSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { pathsUnder, write } from '../support/app.js';
import { addLibraries, linesOf } from '../support/container.js';
import { digestsOf, namesInTar } from '../support/layers.js';
import { IS_ROOT, needs, NOBODY, which } from '../support/machine.js';
import { useRules } from './rules/workspace.js';

const WHEELS = ['custom', 'flat', 'unpacked', 'vendored'];
const BUILD = `load("@pylaunch//bazel:defs.bzl", "py_binary", "pylaunch_layers")
py_binary(name = "tool", srcs = ["tool.py"], deps = ["@far//:pkg"] + ["//rules/wheels:" + name for name in ${JSON.stringify(['own', ...WHEELS])}])
py_binary(name = "other", srcs = ["tool.py"], main = "tool.py", deps = ["@far//:pkg"])
pylaunch_layers(name = "layers", binary = ":tool")
pylaunch_layers(name = "other_layers", binary = ":other")
`;

const { folder, workspace, bazel } = useRules();
const MAIN = readFileSync(`${workspace}/rules/check.py`, 'utf8');

async function build(name, comment = '') {
  write(`${workspace}/rules/imaged/BUILD.bazel`, BUILD);
  write(`${workspace}/rules/imaged/tool.py`, `${MAIN}# ${comment}\n`);
  const label = `//rules/imaged:${name}`;
  await bazel('build', '--config=in_build', label);
  const files = await bazel('cquery', '--config=in_build', '--output=files', label);
  const stem = `${workspace}/bazel-bin/rules/imaged/${name}`;
  const tars = files.split('\n').map((file) => `${workspace}/${file}`);
  return { tars, entrypoint: `${stem}.entrypoint`, env: `${stem}.env` };
}

test('an edit writes only the last layer, and binaries share the others', async () => {
  const datesOf = ({ tars }) => tars.map((tar) => statSync(tar).mtimeMs);
  const layers = await build('layers');
  const before = datesOf(layers);
  await build('layers', 'edited');
  const isRewritten = datesOf(layers).map((date, index) => date !== before[index]);
  expect(isRewritten).toEqual([...Array(WHEELS.length + 3).fill(false), true]);
  expect(layers.tars).toEqual(layers.tars.toSorted());
  expect(
    namesInTar(layers.tars.at(-1)).filter((name) =>
      /broken|\/os\.py|external.*pylaunch-pyc/.test(name),
    ),
  ).toEqual([]);
  const others = Object.values(digestsOf(await build('other_layers')));
  expect(Object.values(digestsOf(layers))).toEqual(expect.arrayContaining(others.slice(0, 2)));
});

// There is no runc where Bazel runs, so a root folder stands in for the container.
test('the layers run with no shell, and compile no module', async (context) => {
  needs(context, IS_ROOT, 'root');
  const layers = await build('layers');
  const root = mkdtempSync(`${folder}/root-`);
  chmodSync(root, 0o755);
  for (const tar of layers.tars) await execa('tar', ['-xf', tar, '-C', root]);
  addLibraries(
    root,
    pathsUnder(root).filter((path) => /(\.so|\/bin\/python3)$/.test(path)),
  );
  expect(linesOf(layers.env)).toContain('PATH=/app/venv/bin:$PATH');
  const CODE = `for name in ${JSON.stringify(['far', ...WHEELS])}: installed(name)
print(compiles("colorsys"), compiles("mine"))`;
  const env = { ...Object.fromEntries(linesOf(layers.env).map((line) => line.split('='))), CODE };
  const command = [`--userspec=${NOBODY.uid}:${NOBODY.gid}`, root, ...linesOf(layers.entrypoint)];
  const result = await execa(which('chroot'), command, { env, extendEnv: false });
  expect(result).toMatchObject({ stdout: 'False False', stderr: '' });
});
