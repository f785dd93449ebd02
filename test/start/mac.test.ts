// No Mac runs these. They test, on Linux, what would go wrong on one.
import { expect } from 'vitest';
import { test, write } from '../support/app.js';
import { makeMachO } from '../support/mach-o.js';
import { withExtension } from '../support/native.js';
import { pack } from '../support/zip.js';

/** Only the hook and the program see it. */
function asMac(app) {
  app.wheel('as_mac', { '0-as-mac.pth': "import sys; sys.platform = 'darwin'\n" });
  return app;
}

function nodeAsMac(app) {
  const code = "Object.defineProperty(process, 'platform', { value: 'darwin' })";
  return { NODE_OPTIONS: `--require ${write(`${app.root}/platform.cjs`, code)}` };
}

test('a start maps no file, and still locks its venv', async ({ app }) => {
  asMac(app).main(`import fcntl, os, sys
print("/.pylaunch/" in open("/proc/self/maps").read(), os.open("/dev/null", os.O_RDONLY))
try: fcntl.flock(open(sys.prefix + "/.pylaunch/used"), fcntl.LOCK_EX | fcntl.LOCK_NB)
except BlockingIOError: print("locked")`);
  await app.build().prints('False 3\nlocked');
});

test.for([{ isolated: true }, { bytecode: 'cache' }])(
  'with %j, the #! line of a console script names no script',
  async (settings, { app }) => {
    app.wheel('cli', {
      'cli.py': 'def main(): print("ran")',
      'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = cli:main\n',
    });
    app.settings(settings).main(`import subprocess, sys
program = open(sys.prefix + "/bin/hi").readline()[2:].split()[0]
print(open(program, "rb").read(2) == b"#!", flush=True); subprocess.run([sys.prefix + "/bin/hi"])`);
    await app.build().prints('False\nran');
    await app.cli(['venv', app.binary, 'venv']);
    const main = { file: `${app.root}/cwd/venv/bin/python`, args: [app.entries.get(app.mainPath)] };
    expect(await app.output(main)).toBe('False\nran');
  },
);

test('a zip app that a Mac packs finds its libraries on Linux', async ({ app }) => {
  const file = await pack(withExtension(app).build(), [], { env: nodeAsMac(app) });
  await app.prints('42', { file });
});

test('the fallback path leads to an inferred library, also in a child that lost it', async ({
  app,
}) => {
  app.file('_main/app/ext.so', makeMachO({ needed: ['@rpath/liba.dylib'] }));
  app.file('_main/lib/liba.dylib', makeMachO({ id: '@rpath/liba.dylib' }));
  asMac(app).main(`import os, subprocess, sys
own, *usual = os.environ["DYLD_FALLBACK_LIBRARY_PATH"].split(":")
print(os.listdir(own), *usual, flush=True)
if not sys.argv[1:]: subprocess.run([sys.executable, __file__, "child"], env={"HOME": os.environ["HOME"]})`);
  const line = `['liba.dylib'] ${app.root}/home/lib /usr/local/lib /usr/lib`;
  app.isPlanned = true;
  await app.build().prints(`${line}\n${line}`);
});

test('check and explain report a missing dylib', async ({ app }) => {
  app.file('_main/app/ext.so', makeMachO({ needed: ['@rpath/libabsent.dylib'] }));
  app.isPlanned = false;
  app.main('').build();
  for (const command of ['check', 'explain']) {
    const { stdout } = await app.cli([command, app.binary], { env: nodeAsMac(app) });
    expect(stdout).toMatch(/@rpath\/libabsent.dylib(, which is neither| is not found)/);
  }
});
