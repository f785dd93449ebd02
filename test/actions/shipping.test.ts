// The requests of bazel/private/layers.bzl and zip.bzl, with no Bazel.
import { mkdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { expectRefusal, symlink, test, write } from '../support/app.js';
import { membersOfTar, namesInTar } from '../support/layers.js';
import { DIST } from '../support/machine.js';
import { digestOf, pack } from '../support/zip.js';

function act(app, action, { outputs, options = {}, components = [] }) {
  const words = [
    `action=${action}`,
    ...outputs.map((output) => `output=${app.root}/${output}`),
    `options=${JSON.stringify(options)}`,
    ...components.flatMap((files, number) => [
      `component=${number}`,
      ...files.flat().map((each) => `component-${number}=${each}`),
    ]),
  ];
  return app.run({ file: process.execPath, args: [`${DIST}/actions.cjs`, ...words] });
}

async function succeeds(running) {
  expect(await running).toMatchObject({ exitCode: 0, stderr: '' });
}

/** Three wheels, of which the last is the largest, and is one directory as a tree artifact is. */
function makeComponents({ root }) {
  write(`${root}/tree/bin/tool`, 'x'.repeat(300), 0o555);
  mkdirSync(`${root}/tree/empty`);
  return [
    [['a/m.py', write(`${root}/a`, 'x')]],
    [['b/m.py', write(`${root}/b`, 'xx')]],
    [['c/all', `${root}/tree`]],
  ];
}

test.for(['none', 'gzip'])(
  'the largest wheel gets a layer, and the last takes the rest (%s)',
  async (compression, { app }) => {
    const [components, root] = [makeComponents(app), '/opt/x'];
    for (const [index, component] of components.entries())
      await succeeds(
        act(app, 'fragment', {
          outputs: [`f${index}`],
          options: { root },
          components: [component],
        }),
      );
    const fragments = components.map((_, index) => [`${app.root}/f${index}`]);
    const outputs = ['one', 'two'];
    await succeeds(
      act(app, 'component-layers', {
        outputs,
        options: { root, compression, fragments },
        components,
      }),
    );
    const layerOf = (...names) => [
      'opt/x/',
      ...['', ...names].map((name) => `opt/x/app.runfiles/${name}`),
    ];
    expect(outputs.map((name) => namesInTar(`${app.root}/${name}`).sort())).toEqual([
      layerOf('c/', 'c/all/', 'c/all/bin/', 'c/all/bin/tool', 'c/all/empty/'),
      layerOf('a/', 'a/m.py', 'b/', 'b/m.py'),
    ]);
    const tool = membersOfTar(`${app.root}/one`).find(({ name }) => name.endsWith('/tool'));
    const mtime = Date.parse('2000-01-01T00:00:00Z') / 1000;
    expect(tool).toMatchObject({ mode: 0o755, uid: 0, gid: 0, size: 300, mtime });
    expect(readFileSync(`${app.root}/one`, 'hex').startsWith('1f8b')).toBe(compression === 'gzip');
  },
);

test.for(['relative', '/a b', '/a/../b', '/a\nroot=/b'])(
  'the root %j is refused',
  async (root, { app }) => {
    const request = {
      outputs: ['layer'],
      options: { root, fragments: [] },
      components: makeComponents(app),
    };
    expectRefusal(await act(app, 'component-layers', request), ['not a plain directory']);
  },
);

test.for([
  ['..', 'a loop of symlinks'],
  ['absent', 'leads nowhere'],
])('a symlink to %s in a directory is refused', async ([target, cause], { app }) => {
  const components = makeComponents(app);
  symlink(target, `${app.root}/tree/bin/bad`);
  expectRefusal(await act(app, 'deflate', { outputs: ['out'], components }), [
    cause,
    'tree/bin/bad',
  ]);
});

test('an app from wheels that were deflated before is the one that pack writes', async ({
  app,
}) => {
  const packed = await pack(app.withDependency().build());
  const wheel = [...app.entries].filter(([runfilesPath]) => runfilesPath.startsWith('pypi_dep/'));
  await succeeds(act(app, 'deflate', { outputs: ['wheel'], components: [wheel] }));
  const options = {
    binary: app.binary,
    deflated: [`${app.root}/wheel`],
    emptyFiles: [],
    shell: '',
  };
  await succeeds(act(app, 'pack', { outputs: ['app'], options }));
  expect(digestOf(`${app.root}/app`)).toBe(digestOf(packed));
});
