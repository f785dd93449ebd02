import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/app.js';

// Starts a venv as Python 3.15 does (PEP 829): the import lines of each .pth file that has no
// .start file of its name, and then all entry points. From 3.18, import lines are ignored.
const NEW_SITE = `import os, pathlib, pkgutil, sys
site = pathlib.Path(sys.argv[1])
sys.prefix = str(site.parents[2])
sys.path.append(str(site))
for file in sorted(site.glob("*.pth")) if sys.argv[2] == "3.15" else []:
    if not file.with_suffix(".start").exists():
        for line in file.read_text().splitlines(): exec(line)
for file in sorted(site.glob("*.start")):
    for line in file.read_text().splitlines(): pkgutil.resolve_name(line)()
import own
print(len(sys.path) == len(set(sys.path)))`;

async function siteOf(app, files) {
  app.importRoot('_main/lib', { 'own.py': 'def hello(): print("hello")' });
  app.wheel('w', files);
  return app.main('import sysconfig; print(sysconfig.get_path("purelib"))').build().output();
}

const startAs = (app, site, version) =>
  app.output({ file: app.python, args: ['-S', '-c', NEW_SITE, site, version] });

test.for(['3.15', '3.18'])(
  "on Python %s the venv starts, before a wheel's entry point",
  async (version, { app }) => {
    const site = await siteOf(app, { 'a.start': 'own:hello\n' });
    expect(await startAs(app, site, version)).toBe('hello\nTrue');
  },
);

test("on Python 3.15 it starts before a wheel's import line too", async ({ app }) => {
  const site = await siteOf(app, { 'a.pth': 'import own\n' });
  expect(await startAs(app, site, '3.15')).toBe('True');
});

test('an entry point has the strict form MODULE:CALLABLE', async ({ app }) => {
  const site = await siteOf(app, {});
  const files = readdirSync(site).filter((name) => name.endsWith('.start'));
  const texts = files.map((name) => readFileSync(`${site}/${name}`, 'utf8'));
  expect(texts).toEqual([expect.stringMatching(/^[\w.]+:[\w.]+\n$/)]);
});
