import { expect, test } from 'vitest';
import { renderConfiguration } from '../../../launcher/ship/image/configuration.js';

const render = (args, command = ['/python', 'main.py']) =>
  renderConfiguration({
    start: { command, variables: [], bin: '/venv/bin' },
    innerLauncher: '/tool',
    args,
    workdir: '/work',
    basePath: '/bin',
  });

test('the args are one a line, and keep their spaces', () => {
  expect(render(['a b', '$c'])).toMatchObject({ files: { cmd: 'a b\n$c\n' }, warnings: [] });
});

test.for(['', 'a\nb', 'a\rb', 'a%5Cnb'])(
  'the word %j, which rules_oci would misread, is in no list of lines',
  (word) => {
    const { files, warnings } = render(['first', word], ['/python', word]);
    expect(files).toMatchObject({ cmd: '', entrypoint: '/tool\n' });
    expect(warnings).toEqual([expect.stringContaining(JSON.stringify(word))]);
    expect(JSON.parse(files['config.json']).config).toMatchObject({
      Cmd: ['first', word],
      Entrypoint: ['/python', word],
    });
  },
);
