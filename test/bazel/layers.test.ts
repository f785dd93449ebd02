import { chmodSync, mkdtempSync, readFileSync, realpathSync, statSync } from 'node:fs';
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
pylaunch_layers(name = "gzip", binary = ":tool", compression = "gzip")
pylaunch_layers(name = "other_gzip", binary = ":other", compression = "gzip")
pylaunch_layers(name = "moved_gzip", binary = ":other", compression = "gzip", root = "/opt/other")
py_binary(
    name = "given", srcs = ["tool.py"], main = "tool.py", data = [":other", "BUILD.bazel"], env = {"WHERE": "$(rootpath BUILD.bazel)"},
    args = ["--file=$(location BUILD.bazel)", "'two words' $(COMPILATION_MODE)", "$$HOME", "$(rootpath :other)"],
)
pylaunch_layers(name = "given_layers", binary = ":given", binary_env = True)
pylaunch_layers(name = "plain_layers", binary = ":given")
`;

const { directory, workspace, bazel } = useRules();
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
  const mtimesOf = ({ tars }) => tars.map((tar) => statSync(tar).mtimeMs);
  const layers = await build('layers');
  const before = mtimesOf(layers);
  await build('layers', 'edited');
  const isRewritten = mtimesOf(layers).map((mtime, index) => mtime !== before[index]);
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

// There is no runc where Bazel runs, so a root directory stands in for the container.
test('the layers run with no shell, and compile no module', async (context) => {
  needs(context, IS_ROOT, 'root');
  const layers = await build('layers');
  const root = mkdtempSync(`${directory}/root-`);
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

test('compressed layers hold the same entries, and a wheel is compressed once', async () => {
  const namesIn = ({ tars }) => tars.map((tar) => namesInTar(tar).sort());
  const [plain, compressed] = [await build('layers'), await build('gzip')];
  expect(compressed.tars).toEqual(
    plain.tars.map((tar) => `${tar.replace('/layers/', '/gzip/')}.gz`),
  );
  expect(namesIn(compressed)).toEqual(namesIn(plain));
  const fragments = () =>
    pathsUnder(realpathSync(`${workspace}/bazel-bin`)).filter((path) =>
      path.endsWith('.pylaunch-gzip'),
    );
  const before = fragments();
  const other = await build('other_gzip');
  expect([before.length > 0, fragments()]).toEqual([true, before]);
  const moved = namesIn(await build('moved_gzip'));
  expect(moved[1]).toEqual(namesIn(other)[1].map((name) => name.replace('app/', 'opt/other/')));
});

test("the image gets the binary's args as bazel run gives them, and on request its env", async () => {
  const [given, plain] = [await build('given_layers'), await build('plain_layers')];
  const code = 'import json; print(json.dumps(sys.argv[1:]))';
  const run = [
    'run',
    '--config=in_build',
    `--run_under=env CODE='${code}'`,
    '//rules/imaged:given',
  ];
  const args = JSON.parse(await bazel(...run));
  expect(args).toHaveLength(5);
  expect(linesOf(plain.env.replace(/env$/, 'cmd'))).toEqual(args);
  const { config } = JSON.parse(readFileSync(given.env.replace(/env$/, 'config.json'), 'utf8'));
  expect(config).toMatchObject({ Cmd: args, WorkingDir: '/app/app.runfiles/_main' });
  expect(config.Env.join()).not.toContain('$PATH');
  const hasVariable = ({ env }) => linesOf(env).includes('WHERE=rules/imaged/BUILD.bazel');
  expect([given, plain].map(hasVariable)).toEqual([true, false]);
});
