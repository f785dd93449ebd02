import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { remove, test, write } from '../../support/app.js';
import { needs, PYTHON, PYTHONS, which } from '../../support/machine.js';
import { compilePack } from '../../support/packs.js';

const WATCH = `import sys
sys.dont_write_bytecode = True
compiled = []
sys.addaudithook(lambda event, args: event == "compile" and "/dep/" in str(args[1]) and compiled.append(args[1].split("/")[-1]))
`;

function withPack(app, code = 'import dep.part; print(dep.part.V, compiled)', python = app.python) {
  app.wheel('dep', {
    'dep/__init__.py': 'def fail(): raise ValueError',
    'dep/part.py': 'V = "old" if 1 is 1 else {"a", "b"}\nassert V',
    'dep/template.py': 'print {{name}}',
  });
  app.main(WATCH + code);
  return compilePack(app, 'pypi_dep', python);
}

const quiet = { env: { PYTHONWARNINGS: 'ignore' } };

test.for(PYTHONS)('nothing of a packed wheel is compiled on %s', async (python, { app }) => {
  app.python = python;
  withPack(app);
  await app.build({ planned: true }).prints('old []');
});

test('a child of an unplanned binary gets the bytecode too', async ({ app }) => {
  const child = `${WATCH}import dep.part; print(compiled)`;
  withPack(
    app,
    `import subprocess; subprocess.run([sys.executable, "-c", ${JSON.stringify(child)}])`,
  );
  await app.build().prints('[]');
});

test('an edit of the same size and mtime runs as edited', async ({ app }) => {
  withPack(app);
  const part = app.entries.get('pypi_dep/site-packages/dep/part.py');
  write(part, readFileSync(part, 'utf8').replace('old', 'new'));
  await app.build().prints("new ['part.py']", quiet);
});

test('-O and another Python take the source', async ({ app }) => {
  withPack(app);
  const both = "old ['__init__.py', 'part.py']";
  await app.build().prints(both, { env: { ...quiet.env, PYTHONOPTIMIZE: '1' } });
  const other = PYTHONS.find((each) => !each.endsWith(PYTHON.slice(-4)));
  if (other) compilePack(app, 'pypi_dep', other);
  else
    write(
      app.entries.get('pypi_dep/pkg.pylaunch-pyc'),
      readFileSync(compilePack(app, 'pypi_dep')).fill(0, 8, 9),
    );
  await app.build().prints(both, quiet);
});

test('a traceback and the loader are those of the source', async ({ app }) => {
  withPack(
    app,
    `import dep, traceback
try: dep.fail()
except ValueError as error: frame = traceback.extract_tb(error.__traceback__)[-1]
print(frame.filename == dep.__file__, frame.line, type(dep.__loader__).__name__, compiled)`,
  );
  await app.build().prints('True def fail(): raise ValueError SourceFileLoader []');
});

test('a loader that rewrites the source still sees it', async ({ app }) => {
  withPack(
    app,
    `import dep, importlib.machinery as m
class Rewriting(m.SourceFileLoader):
    def source_to_code(self, data, path): return compile("V = 'rewritten'", "x", "exec")
scope = {}
exec(Rewriting("dep.part", dep.__path__[0] + "/part.py").get_code("dep.part"), scope)
print(scope["V"])`,
  );
  await app.build().prints('rewritten');
});

test('a pack that is damaged anywhere, or gone, costs only time', async ({ app }) => {
  const pack = withPack(app, 'import dep.part; print(dep.part.V)');
  const whole = readFileSync(pack);
  app.build();
  for (const at of [3, 9, 13, 19, 40, whole.indexOf('old'), whole.length - 3]) {
    for (const bytes of [
      whole.subarray(0, at),
      Buffer.from(whole).fill(whole[at] ^ 0x81, at, at + 1),
    ]) {
      write(pack, bytes);
      expect(await app.output(quiet), `at ${at}`).toBe('old');
    }
  }
  remove(pack);
  expect(await app.output(quiet)).toBe('old');
});

test('a pack has the same bytes wherever it is made', ({ app }) => {
  const twin = new app.constructor(`${app.root}/twin`);
  expect(readFileSync(withPack(twin))).toEqual(readFileSync(withPack(app)));
});

test('only the packs of imported wheels are opened', async ({ app, skip }) => {
  const file = needs({ skip }, which('strace'), 'strace');
  app.wheel('idle', { 'idle.py': '' });
  compilePack(app, 'pypi_idle');
  withPack(app);
  app.build({ planned: true });
  const { stderr } = await app.run({ file, args: ['-f', '-e', 'trace=file', app.binary] });
  expect(new Set(stderr.match(/\w+(?=\/pkg.pylaunch-pyc)/g))).toEqual(new Set(['pypi_dep']));
});

test("a signal handler's TimeoutError ends the import that is reading a pack", async ({ app }) => {
  withPack(
    app,
    `import signal
def time_out(*_): raise TimeoutError
signal.signal(signal.SIGALRM, time_out)
alarms = [signal.SIGALRM]
sys.addaudithook(lambda event, args: event == "open" and str(args[0]).endswith("-pyc") and alarms and signal.raise_signal(alarms.pop()))
try: import dep
except TimeoutError: print("timed out")
import dep.part; print(compiled)`,
  );
  await app.build().prints('timed out\n[]');
});
