import { copyFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { readLayout } from '../../../launcher/read/interpreter/layout.js';
import { symlink, test, write } from '../../support/app.js';
import {
  BASIC_PATH,
  installedPythons,
  PYTHON,
  PYTHON_VERSION,
  PYTHONS,
} from '../../support/machine.js';
import { bundlePython } from '../../support/native.js';

const BASE =
  'import dep, os, sys; print(sys.prefix != sys.base_prefix, os.path.realpath(sys.executable))';

function fakeInstallation(directory, name, libs) {
  for (const lib of libs) write(`${directory}/${lib}/os.py`, '');
  return write(`${directory}/bin/${name}`, '\x7fELF', 0o755);
}

test.for([
  ['python3.12', ['lib/python3.12', 'lib/python3.11'], 'python3.12'],
  ['python3', ['lib/python3.9'], 'python3.9'],
  ['python3.11', ['lib64/python3.11'], 'python3.11'],
  ['python3.13t', ['lib/python3.13', 'lib/python3.13t'], 'python3.13t'],
  ['python3.13', ['lib/python3.13', 'lib/python3.13t'], 'python3.13'],
  ['python3.13', ['lib/python3.13t'], 'python3.13t'],
  ['python3', ['lib/python3.9', 'lib/python3.10'], undefined],
  ['python3', [], undefined],
  ['launcher', ['lib/python3.9'], undefined],
])('the layout of %s with %j tells %s', ([name, libs, libName], { directory }) => {
  expect(readLayout(fakeInstallation(directory, name, libs))?.libName).toBe(libName);
});

test.for(PYTHONS)('the interpreter %s gets a real venv', async (python, { app }) => {
  app.python = python;
  await app.withDependency(BASE).build().prints(`True ${python}`);
});

test('an interpreter in the runfiles is used', async ({ app }) => {
  bundlePython(app).withDependency('import dep, sys; print(sys.base_prefix)').build();
  await app.prints(`${app.root}/src/python`);
});

test.for(PYTHONS)(
  'a wrapper around %s gives the program its flags and variables',
  async (python, { app }) => {
    app.file(
      'tools/wrap.sh',
      `#!/bin/sh\necho noise\nWRAPPED="a b" exec ${python} -O "$@"\n`,
      0o755,
    );
    app.python = '_main/../tools/wrap.sh';
    await app
      .withDependency(`${BASE}; print(os.environ["WRAPPED"], sys.flags.optimize)`)
      .build()
      .prints(`noise\nTrue ${python}\na b 1`);
  },
);

test.for([
  ['stock', '# autodetecting_toolchain', 'found as ROOT/first/python3'],
  ['changed', '', 'py3wrapper.sh)'],
])("Bazel's default wrapper, %s, leads to the python3 on PATH", async ([, mark, how], { app }) => {
  app.python = 'bazel_tools/tools/python/py3wrapper.sh';
  app.file(app.python, `#!/bin/sh\n${mark}\nexec "$(which python3)" "$@"\n`, 0o755);
  symlink(PYTHON, `${app.root}/first/python3`);
  const env = { PYLAUNCH_VERBOSE: '1', PATH: `${app.root}/first:${BASIC_PATH}` };
  const { stdout, stderr } = await app.withDependency(BASE).build().run({ env });
  expect([stdout, stderr]).toEqual([
    `True ${PYTHON}`,
    expect.stringContaining(how.replace('ROOT', app.root)),
  ]);
});

test.for(['python3', 'tools/wrap.sh'])(
  'for %s, another interpreter on PATH is seen, and the same one is not',
  async (python, { app }) => {
    app.file('tools/wrap.sh', '#!/bin/sh\nexec python3 "$@"\n', 0o755);
    app.python = python;
    const other = `${app.root}/other/bin/python${PYTHON_VERSION}`;
    symlink(`${dirname(dirname(PYTHON))}/lib`, `${app.root}/other/lib`);
    symlink(other, `${app.root}/other/bin/python3`);
    copyFileSync(PYTHON, other);
    await app.withDependency(BASE).build().prints(`True ${PYTHON}`);
    await app.prints(`True ${other}`, { env: { PATH: `${dirname(other)}:${BASIC_PATH}` } });
    // Behind a wrapper, another symlink to the same Python counts as another Python.
    const alias = python === 'python3' ? app.tools({ python3: PYTHON }) : '/absent';
    await app.printsWarm(`True ${PYTHON}`, { env: { PATH: `/nowhere:${alias}:${BASIC_PATH}` } });
  },
);

test("an active venv's packages come last, as the interpreter's own", async ({ app }) => {
  const venv = `${app.root}/venv`;
  execaSync(PYTHON, ['-m', 'venv', '--without-pip', venv]);
  for (const name of ['dep', 'own'])
    write(`${venv}/lib/python${PYTHON_VERSION}/site-packages/${name}.py`, 'V = "venv"');
  app.python = 'python3';
  await app
    .withDependency('import dep, importlib.util as u; print(dep.V, bool(u.find_spec("own")))')
    .build()
    .prints('ok False');
  await app.prints('ok True', { env: { PATH: `${venv}/bin:${BASIC_PATH}` } });
});

test('Python 2 and other old versions are refused, also behind a wrapper', async ({ app }) => {
  // Stands in for an old Python on a machine that has none.
  const claimsOld = `import sys; sys.version_info = (3, 7, 0); sys.executable = "${app.root}/old"
del sys.argv[:2]; exec(sys.argv[0])`;
  const fake = `#!/bin/sh\nexec ${PYTHON} -c '${claimsOld}' "$@"\n`;
  const real = [write(`${app.root}/old`, fake, 0o755), ...installedPythons(/^(2\.|3\.[67]\.)/)];
  const wrapped = real.map((python, index) =>
    write(`${app.root}/wrap${index}`, `#!/bin/sh\nexec ${python} "$@"\n`, 0o755),
  );
  for (app.python of [...real, ...wrapped]) {
    await app.main('').build().refuses(['is not supported', 'Python 3.8 or later', app.python]);
  }
});

test.for([
  ['python3.99', ['python3.99', 'PATH']],
  ['/absent/python3', ['missing', '/absent/python3']],
  ['_main/app/tool.py', ['not an executable', 'tool.runfiles/_main/app/tool.py']],
  ['/bin/false', ['does not answer', '/bin/false']],
])('the interpreter %s is explained', async ([python, words], { app }) => {
  app.python = python;
  await app.main('').build().refuses(words);
});
