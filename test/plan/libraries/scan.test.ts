import { expect } from 'vitest';
import { test } from '../../support/app.js';
import { planInMemory } from '../../support/memory.js';
import { answerLibrary, extension } from '../../support/native.js';

const record = (...paths) =>
  ['w-1.0.dist-info/METADATA', ...paths].map((path) => `${path},,\r\n`).join('');

test.for([
  ['a RECORD', { 'w-1.0.dist-info/RECORD': record('w/ext.so') }],
  ['an empty RECORD', { 'w-1.0.dist-info/RECORD': '' }],
  ['no RECORD', {}],
])('an extension in a none-any wheel with %s gets its library', async ([, files], { app }) => {
  const site = app.wheel('w', { 'w-1.0.dist-info/WHEEL': 'Tag: py3-none-any\n', ...files });
  extension(app, `${site}/w/ext.so`, { needs: [answerLibrary(app, '_main/l/libanswer.so', 7)] });
  await app.main('from w import ext; print(ext.value)').build().prints('7');
});

test('a wheel whose RECORD lists no library is not walked', () => {
  const { tree } = planInMemory({
    'w/site-packages/w/deep/some.py': '',
    'w/site-packages/w-1.0.dist-info/RECORD': record('w/deep/some.py'),
  });
  expect(
    [...tree.listings.keys()].filter((runfilesPath) => runfilesPath.includes('site-packages/w/')),
  ).toEqual([]);
});
