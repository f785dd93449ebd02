import { readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import fc from 'fast-check';
import { expect } from 'vitest';
import { checksumOf } from '../../../launcher/plan/file/format.js';
import { decodePlan, encodePlan } from '../../../launcher/binary/plans/encoding.js';
import { symlink, write } from '../../support/app.js';
import { addImplicitInits } from '../../support/deploy.js';
import { PYTHON } from '../../support/machine.js';
import { PlannedApp, test } from '../../support/planned.js';

const text = fc.string({ unit: 'grapheme' }).filter((each) => !each.includes('\0'));

test('records come back as they went in, and no changed byte goes unnoticed', () => {
  const records = fc.array(fc.tuple(fc.constantFrom('file', 'link'), text, text));
  fc.assert(
    fc.property(records, fc.nat(), fc.integer({ min: 1, max: 255 }), (given, at, bits) => {
      const bytes = encodePlan(given);
      expect(decodePlan(bytes)).toEqual(given);
      bytes[at % bytes.length] ^= bits;
      expect(decodePlan(bytes)).toBeUndefined();
    }),
  );
});

test('the checksum is the one that the format describes', () => {
  const samples = fc.sample(fc.uint8Array({ maxLength: 10_000, size: 'max' }), 20).map(Buffer.from);
  const code = `for line in open(0): print("%016x" % (int("01" + line, 16) % 0xC6A4A7935BD1E99D))`;
  const input = samples.map((bytes) => `${bytes.toString('hex')}\n`).join('');
  expect(samples.map(checksumOf)).toEqual(
    execaSync(PYTHON, ['-c', code], { input }).stdout.split('\n'),
  );
});

/** The binary of each format-N.launch.plan. */
function withEverything(app) {
  app.wheel('dep', {
    'dep/__init__.py': 'def hi(): print("hi")',
    'dep/data/x.py': '',
    'cloud/a.py': '',
    'dep-1.0.dist-info/entry_points.txt': '[console_scripts]\nhi = dep:hi\n',
  });
  app.importRoot('_main/own', { 'cloud/b.py': '' });
  app.settings({ env: { GIVEN: 'yes' }, requiresPython: '>=3.8', isolated: true });
  app.main(`import cloud.a, cloud.b, dep, os
print(os.environ["GIVEN"], os.popen("hi").read().strip(), os.listdir(dep.__path__[0] + "/data"))`);
  return addImplicitInits(app);
}

test('the same inputs give the same plan, with no path of the machine', ({ app }) => {
  const other = new PlannedApp(`${app.root}/elsewhere`);
  other.python = symlink(app.python, `${app.root}/another/python3`);
  const [one, two] = [app, other].map((each) => readFileSync(withEverything(each).build().plan));
  expect(one.equals(two)).toBe(true);
  expect(one.includes(app.root)).toBe(false);
});

// Users have stored such plans, so these files are never made again.
test.for([1, 2])('a stored plan of format %i is still followed', async (format, { app }) => {
  const { plan } = withEverything(app).build();
  write(plan, readFileSync(`${import.meta.dirname}/format-${format}.launch.plan`));
  // The hook of format 1 makes a __pycache__ in a watched directory, so the second launch checks
  // the venv.
  expect(await app.output()).toBe("yes hi ['x.py']");
  await app.prints("yes hi ['x.py']");
});

test('a large plan is deflated, and holds neither shell nor the start-up hook', async ({ app }) => {
  for (let index = 0; index < 200; index++) app.wheel(`w${index}`, { [`w${index}.py`]: '' });
  await app.withDependency().build().prints('ok');
  const bytes = readFileSync(app.plan);
  const records = decodePlan(bytes).filter(([kind]) => kind !== 'writer-bytecode');
  expect(records).toContainEqual(['link', 'w199.py', 'pypi_w199/site-packages/w199.py']);
  expect(bytes.includes('w199')).toBe(false);
  expect(records.join()).not.toMatch(/_pl_|def import_privately/);
});
