import { App, test, write } from '../../support/app.js';
import { PYTHONS, STDLIB } from '../../support/machine.js';

/** Stands for another Python's standard library: Python imports these before any hook. */
function foreignLibrary(app) {
  const directory = `${app.root}/foreign`;
  for (const name of ['encodings/__init__', 'os', 'site', 'sitecustomize', 'json', 'dep'])
    write(`${directory}/${name}.py`, 'raise SystemExit("foreign")');
  return directory;
}

test.for(PYTHONS)(
  'isolated ignores all of PYTHONPATH on %s, and so do children',
  async (python, { app }) => {
    app.python = python;
    app.withDependency(`import dep, json, os, subprocess, sys
print(os.environ["PYTHONPATH"], [each for each in sys.path if "foreign" in each], flush=True)
for python in (sys.executable, "python3", "python"):
    subprocess.run([python, "-c", "import dep, json; print(dep.V)"])`);
    const env = { PYTHONPATH: foreignLibrary(app) };
    await app
      .settings({ isolated: true })
      .build()
      .prints(`${env.PYTHONPATH} []\nok\nok\nok`, { env });
  },
);

test('console scripts and multiprocessing of an isolated binary ignore it too', async ({ app }) => {
  app.wheel('cli', {
    'cli.py': 'def main(): import json; print("script")',
    'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = cli:main\n',
  });
  app.main(`import multiprocessing as mp, subprocess
if __name__ == "__main__":
    subprocess.run(["hi"])
    with mp.get_context("spawn").Pool(1) as pool: print(*pool.map_async(abs, [-1]).get(20))`);
  const env = { PYTHONPATH: foreignLibrary(app) };
  await app.settings({ isolated: true }).build().prints('script\n1', { env });
});

test("a PYTHONPATH that names the interpreter's own library loses nothing", async ({ app }) => {
  app.withDependency('import dep, json, _struct; print(dep.V)').settings({ isolated: true });
  await app.build().prints('ok', { env: { PYTHONPATH: `${STDLIB}:${STDLIB}/lib-dynload` } });
});

test('a binary that is not isolated still gets it from one that is', async ({ app }) => {
  write(`${app.root}/mine/mine.py`, '');
  const inner = new App(app.root, 'inner').main('import mine; print(mine.__name__)').build();
  app.main('import subprocess, sys; subprocess.run(sys.argv[1:])').settings({ isolated: true });
  await app
    .build()
    .prints('mine', { args: [inner.binary], env: { PYTHONPATH: `${app.root}/mine` } });
});
