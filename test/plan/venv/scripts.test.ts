import fc from 'fast-check';
import { expect } from 'vitest';
import { parseEntryPoints } from '../../../launcher/plan/wheels/entry-points.js';
import { App, test } from '../../support/app.js';

test.for(['short', `with spaces/${'long '.repeat(40)}`])(
  'scripts run whatever the cache path (%#)',
  async (name, { directory }) => {
    const app = new App(directory);
    app.cache = `${directory}/${name}`;
    app.wheel('cli', {
      'cli.py': 'import sys\nclass A:\n  def main(): print(sys.argv[1:]); return 3',
      'cli-1.0.dist-info/entry_points.txt':
        '\uFEFF[console_scripts]\r\nhi = cli:A.main [extra]\r\npython3 = cli:A.main\r\n',
    });
    const script =
      '#!python\r\n# coding: latin-1\n"""caf\xe9"""\nfrom __future__ import annotations\nimport cli; print(__doc__)\n';
    app.file('pypi_cli/bin/script', Buffer.from(script, 'latin1'));
    app.file('pypi_cli/bin/legacy', '#!/dev/null\nprint("legacy")\n');
    app.entries.set('pypi_cli/bin/native', '/bin/echo');
    app.main(`import os, subprocess as s, sys
print(s.call(["hi", "a b"]), flush=True); os.symlink(sys.prefix + "/bin/script", "link")
for command in ("script", "./link", "legacy"): s.check_call([command])
os.unlink("link"); print(os.path.samefile(sys.prefix + "/bin/native", "/bin/echo"), os.path.islink(sys.executable))`);
    await app.build().prints("['a b']\n3\ncafé\ncafé\nlegacy\nTrue True");
  },
);

test("the files that rules_python puts into a wheel's bin are replaced by what pip would write", async ({
  app,
}) => {
  const header = `#!/bin/sh\n'''exec' "$(dirname "$0")/python3" "$0" "$@"\n' '''\n`;
  app.wheel('cli', {
    'cli.py': 'class Program:\n  def run(): print("entry point")',
    'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\ninvoke = cli:Program.run\n',
  });
  app.file('pypi_cli/bin/invoke', `${header}from cli import Program.run\n`, 0o755);
  app.file(
    'pypi_cli/bin/shipped',
    `${header}"""shipped"""\nfrom __future__ import annotations\nprint(__doc__)\n`,
    0o755,
  );
  app.main(`import os, shutil, subprocess, sys
for script in map(shutil.which, ("invoke", "shipped")):
    os.symlink(script, "link")
    for command in (["./link"], [sys.executable, script]): subprocess.run(command, env={"PATH": "/nowhere"})
    os.unlink("link")`);
  await app.build().prints('entry point\nentry point\nshipped\nshipped');
});

test('a bad entry point is left out with a warning, and the program runs', async ({ app }) => {
  app.wheel('cli', { 'cli-1.0.dist-info/entry_points.txt': '[console_scripts]\n../x = a:b\n' });
  app.isPlanned = false;
  const { stdout, stderr } = await app.withDependency().build().run();
  expect([stdout, stderr]).toEqual([
    'ok',
    expect.stringMatching(/^pylaunch: warning: .*entry_points.txt:2: .*left out$/),
  ]);
});

test('any entry_points.txt gives only file names and dotted names', () => {
  const pieces = fc.constantFrom(
    'a',
    'b.c',
    '=',
    ':',
    ' = ',
    '\n',
    '[',
    ']',
    '/',
    '..',
    ' ',
    ';',
    '(',
    "'",
    '\r',
    '\0',
    'x = m:f',
  );
  let found = 0;
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 12 }), (text) => {
      for (const { name, module, attribute } of parseEntryPoints(`[gui_scripts]\n${text}`)
        .scripts) {
        found++;
        expect(name).not.toMatch(/\/|^\.\.?$|^$/);
        expect(`${module}.${attribute}`).toMatch(/^\w+(\.\w+)+$/);
      }
    }),
    { numRuns: 3000 },
  );
  expect(found).toBeGreaterThan(10);
});
