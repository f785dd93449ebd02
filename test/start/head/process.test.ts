import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { App, test, write } from '../../support/app.js';
import { needs, PYTHON, PYTHONS, which } from '../../support/machine.js';
import { withExtension } from '../../support/native.js';

test('the program has the PID and gets the signals, cold and warm', async ({ app }) => {
  app.main('import os, time; print(os.getpid(), flush=True); time.sleep(60)').build();
  for (const signal of ['SIGTERM', 'SIGHUP']) {
    const { child, line } = await app.start();
    child.kill(signal);
    expect([Number(line), (await child).signal]).toEqual([child.pid, signal]);
  }
});

test('stdin and the exit status pass through, cold and warm', async ({ app }) => {
  app.main('import sys; print(sys.stdin.read()); sys.exit(37)').build();
  for (const input of ['cold', 'warm'])
    expect(await app.run({ input })).toMatchObject({ exitCode: 37, stdout: input });
});

test('arguments, variables, descriptors and signal state are those of a direct launch', async ({
  app,
}) => {
  app.main(`import os, signal, sys
# What every shell sets, and what the launcher promises to.
expected = (b"PWD", b"SHLVL", b"_", b"PATH", b"RUNFILES_DIR", b"PYLAUNCH_NODE")
print([os.fsencode(a) for a in sys.argv[1:]], sorted(i for i in os.environb.items() if i[0] not in expected))
print(sorted(os.listdir("/dev/fd")), signal.getsignal(signal.SIGHUP), signal.getsignal(signal.SIGQUIT), os.umask(0))`);
  const driver = `import os, signal, sys
signal.signal(signal.SIGHUP, signal.SIG_IGN); os.umask(0o027); os.dup2(1, 7); os.dup2(1, 10)
os.environb.update({b"INPUT_MY-NAME": b"1", b"a.b": b"\\xff", b"root": b"x", b"BASH_FUNC_test%%": b"() { echo no; }",
  b"NODE_OPTIONS": b"--require /absent", b"NODE_EXTRA_CA_CERTS": b"/absent", b"BASH_ENV": os.getcwdb() + b"/noisy"})
os.execv(sys.argv[1], [*sys.argv[1:], "--help", "", "a b", "*", "$(x)", b"\\xff\\xfe", "one\\ntwo", "--"])`;
  write(`${app.root}/cwd/noisy`, 'echo noise');
  const direct = await app.output({
    file: PYTHON,
    args: ['-c', driver, PYTHON, app.entries.get(app.mainPath)],
  });
  expect(direct).toContain('INPUT_MY-NAME');
  await app.build().prints(direct, { file: PYTHON, args: ['-c', driver, app.binary] });
});

test.for(PYTHONS)(
  'multiprocessing works with every start method on %s',
  async (python, { app }) => {
    app.python = python;
    app.withDependency(`import dep, multiprocessing as mp
def value(_): return dep.V
if __name__ == "__main__":
    for method in mp.get_all_start_methods():
        with mp.get_context(method).Pool(1) as pool: print(*pool.map(value, [0]))`);
    await app.build().prints('ok\nok\nok');
  },
);

test.for(['dash', 'busybox'])('%s can run the head', async (shell, { app, skip }) => {
  const file = needs({ skip }, which(shell), shell);
  const args = [...(shell === 'busybox' ? ['sh'] : []), app.binary];
  await withExtension(app)
    .build({ manifest: false })
    .prints('42', { file, args, env: { PYLAUNCH_CACHE: undefined, HOME: undefined } });
});

test('Python can be given the binary, as it can the stock stub', async ({ app }) => {
  await app
    .withDependency()
    .build()
    .prints('ok', { file: PYTHON, args: [app.binary] });
});

test('a warm launch starts no other process and never opens the manifest', async ({
  app,
  skip,
}) => {
  const file = needs({ skip }, which('strace'), 'strace');
  await withExtension(app).build({ tree: false }).prints('42');
  await app.output({ file, args: ['-f', '-e', 'trace=process,openat', '-o', 'trace', app.binary] });
  const trace = readFileSync(`${app.root}/cwd/trace`, 'utf8');
  expect(trace.match(/ execve\(/g)).toHaveLength(2);
  expect(trace).not.toMatch(/ (clone3?|v?fork)\(|openat.*(MANIFEST|_manifest)/);
});

test('extra interpreter arguments and the wrapper are words, never shell', async ({ app }) => {
  app.main(
    'import os, sys; print(sys._xoptions["k"], os.environ.get("W"), [n for n in os.environ if "ADDITIONAL" in n])',
  );
  write(`${app.root}/cwd/k=glob`, '');
  const env = {
    RULES_PYTHON_ADDITIONAL_INTERPRETER_ARGS: '-X k=*',
    PYLAUNCH_WRAPPER: 'env W=$(id)',
  };
  await app.build().prints('* $(id) []', { env });
});

test.for(['PYLAUNCH_VERBOSE', 'RULES_PYTHON_BOOTSTRAP_VERBOSE'])(
  '%s says each decision on stderr',
  async (name, { app }) => {
    app.withDependency().build();
    for (const first of [app.isPlanned ? 'plan: ' : 'no saved launch holds', 'plan: ']) {
      const { stdout, stderr } = await app.run({ env: { [name]: '1' } });
      expect(stdout).toBe('ok');
      expect(stderr).toMatch(
        new RegExp(`^pylaunch: ${first}[^]*runfiles: [^]*interpreter: [^]*venv: [^]*exec `),
      );
    }
  },
);

test('a nested launcher undoes what the outer one added', async ({ app }) => {
  const inner = new App(app.root, 'inner').main(`import os, sys
print(os.environ.get("LD_LIBRARY_PATH"), os.environ["PATH"].count("pylaunch-v"), os.environ["PATH"].startswith(sys.prefix))
print(__import__("importlib.util").util.find_spec("dep"), "::" in os.environ["PATH"])`);
  inner.python = 'python3';
  inner.build();
  withExtension(
    app.withDependency(),
    'import subprocess, sys; subprocess.run(sys.argv[1:])',
  ).build();
  await app.prints('None 1 True\nNone False', { args: [inner.binary] });
  await app.prints('/mine 1 True\nNone True', {
    args: [inner.binary],
    env: { LD_LIBRARY_PATH: '/mine', PATH: `${app.env().PATH}::/x` },
  });
});
