import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect } from 'vitest';
import { App, pathsUnder, test } from '../../support/app.js';
import { PYTHONS } from '../../support/machine.js';
import { answerLibrary, compile } from '../../support/native.js';
import { test as plannedTest } from '../../support/planned.js';

const HEADERS = 600;
const PRELUDE = `import ctypes, importlib.metadata, importlib.util, os, subprocess, sys, threading
top = str(importlib.metadata.distribution("large").locate_file("large"))
front = lambda: ctypes.CDLL(top + "/lib/libfront.so").front()
headers = lambda: sum(name.endswith(".h") for _, _, names in os.walk(top) for name in names)
`;

/** Shaped like torch: mostly headers, and a library whose rpath leads into another wheel. */
function withLargeWheel(app, code, besideBack = 'libother.so') {
  const back = `${app.wheel('back', { 'back/__init__.py': '#' })}/back`;
  const headers = Array.from({ length: HEADERS }, (_, at) => [
    `large/include/${at % 9}/${at}.h`,
    '',
  ]);
  const large = app.wheel('large', { 'large/__init__.py': '#', ...Object.fromEntries(headers) });
  answerLibrary(app, `${back}/${besideBack}`, 1);
  compile(app, `${large}/large/lib/libfront.so`, 'int answer(); int front() { return answer(); }', {
    needs: [answerLibrary(app, `${back}/libback.so`, 42)],
    flags: ['-Wl,--disable-new-dtags,-rpath,$ORIGIN/../../back'],
  });
  return app.main(PRELUDE + code).build({ manifest: false });
}

function asTest(app, more = {}) {
  mkdirSync(`${app.root}/_tmp/1a`, { recursive: true });
  return { env: { TEST_TMPDIR: `${app.root}/_tmp/1a`, ...more } };
}

const symlinksIn = (app) => pathsUnder(app.cache).filter((path) => path.endsWith('.h')).length;

test('a test makes no symlinks for a package that it reaches without an import', async ({
  app,
}) => {
  withLargeWheel(app, 'print(front(), headers(), os.environ.get("LD_LIBRARY_PATH"))');
  await app.prints(`42 ${HEADERS} None`, asTest(app));
  expect(symlinksIn(app)).toBe(0);
});

test('outside a test, the package is real directories from the start', async ({ app }) => {
  await withLargeWheel(app, 'print(os.path.islink(top), front())').prints('False 42');
  expect(symlinksIn(app)).toBe(HEADERS);
});

test('a child Python with no environment loads the library too', async ({ app }) => {
  const child = 'import ctypes, sys; print(ctypes.CDLL(sys.argv[1]).front())';
  const code = `subprocess.run([sys.executable, "-c", "${child}", top + "/lib/libfront.so"], env={})`;
  await withLargeWheel(app, code).prints('42', asTest(app));
});

test.for(PYTHONS)('an import makes the links once, on %s', async (python, { app }) => {
  app.python = python;
  const code = `import large
print(front(), headers(), large.__path__ == [top], os.path.basename(os.path.realpath(top)))`;
  await withLargeWheel(app, code).prints(`42 ${HEADERS} True large`, asTest(app));
  expect(symlinksIn(app)).toBe(HEADERS);
});

test('after find_spec, rpaths work for any program, and beat the caller', async ({ app }) => {
  const source = `#include <dlfcn.h>
int main(int count, char **words) { return ((int (*)())dlsym(dlopen(words[1], RTLD_NOW), "front"))(); }`;
  execaSync('cc', ['-xc', '-', '-o', `${app.root}/cwd/load`], { input: source });
  answerLibrary(app, '_main/other/libback.so', 7);
  const code = `importlib.util.find_spec("large")
print(front(), subprocess.call(["./load", top + "/lib/libfront.so"]))`;
  const env = { LD_LIBRARY_PATH: `${app.root}/src/_main/other` };
  await withLargeWheel(app, code).prints('42 42', asTest(app, env));
});

test('threads and processes that import at once, or only read, see all of it', async ({ app }) => {
  const code = `misses, done = [], threading.Event()
def read():
    while not done.is_set():
        os.path.exists(top + "/include/0/0.h") or misses.append(1)
command = [sys.executable, "-c", "import large, os; assert len(os.listdir(large.__path__[0] + '/include/8')) == 66"]
reader, children = threading.Thread(target=read), [subprocess.Popen(command) for _ in range(3)]
finders = [threading.Thread(target=importlib.util.find_spec, args=["large"]) for _ in range(4)]
for thread in [reader, *finders]: thread.start()
for thread in finders: thread.join()
statuses = {child.wait() for child in children}
done.set()
print(statuses, misses, headers(), front())`;
  expect(await withLargeWheel(app, code).output(asTest(app))).toBe(`{0} [] ${HEADERS} 42`);
  expect(symlinksIn(app)).toBe(HEADERS);
});

test('mocks of the file system see nothing of it', async ({ app }) => {
  const code = `from unittest import mock
with mock.patch("os.symlink") as link, mock.patch("os.mkdir") as directory, mock.patch("builtins.open"):
    import large
print(link.call_count, directory.call_count, ".unfolded" in os.readlink(top))`;
  await withLargeWheel(app, code).prints('0 0 True', asTest(app));
});

test('where no symlink can be made, the package imports and loads all the same', async ({
  app,
}) => {
  const code = `def refuse(event, arguments):
    if event == "os.symlink": raise OSError(28, "No space left on device")
sys.addaudithook(refuse)
import large
print(front(), headers())`;
  await withLargeWheel(app, code).prints(`42 ${HEADERS}`, asTest(app));
});

test('symlinks that a cleaner took come back', async ({ app }) => {
  await withLargeWheel(app, 'import large; print(headers())').prints(`${HEADERS}`, asTest(app));
  for (const path of pathsUnder(app.cache)) if (/(\/canary|\/1\d+\.h)$/.test(path)) rmSync(path);
  await app.prints(`${HEADERS}`, asTest(app));
});

test("a directory that would hide the system's library stays off the path", async ({ app }) => {
  const code = 'print(front(), "LD_LIBRARY_PATH" in open("/proc/self/environ").read())';
  await withLargeWheel(app, code, 'libz.so.1').prints('42 False', asTest(app));
  expect(symlinksIn(app)).toBe(HEADERS);
});

plannedTest.for([
  ['ns.dep', 'import ns.dep'],
  ['a directory of it on sys.path', 'sys.path.append(os.path.dirname(top)); import templates.env'],
])('an added __init__.py is hidden by an import of %s', async ([, code], { app }) => {
  const site = app.wheel('dep', { 'ns/dep/__init__.py': '#', 'ns/dep/templates/env.py': '' });
  const other = app.wheel('other', { 'ns/other/__init__.py': '#', 'ns/other/data/x.py': '' });
  app.implicitInits(`${site}/ns/dep/templates`, `${other}/ns/other/data`);
  app.main(`import os, sys, sysconfig
top = sysconfig.get_path("purelib") + "/ns/dep/templates"
${code}
print(sorted(set(os.listdir(top)) - {"__pycache__"}))`);
  await app.build().prints("['env.py']", asTest(app));
  const [venv] = app.cached('venvs');
  const [lib] = readdirSync(`${venv}/lib`);
  const expanded = readdirSync(`${venv}/lib/${lib}`).filter((name) => name !== 'site-packages');
  expect(expanded).toHaveLength(1);
});

test('the name of a directory above a binary does not make it a test', async ({ directory }) => {
  const app = new App(`${directory}/payments-sandbox`);
  await withLargeWheel(app, 'print(os.path.islink(top))').prints('False');
});

test("a signal handler's TimeoutError ends the import that is making the symlinks", async ({
  app,
}) => {
  withLargeWheel(
    app,
    `import signal
def time_out(*_): raise TimeoutError
signal.signal(signal.SIGALRM, time_out)
alarms = [signal.SIGALRM]
sys.addaudithook(lambda event, _: event == "os.mkdir" and alarms and signal.raise_signal(alarms.pop()))
try: import large
except TimeoutError: print("timed out")
import large
print(headers())`,
  );
  expect(await app.output(asTest(app))).toBe(`timed out\n${HEADERS}`);
});
