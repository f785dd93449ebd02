import { expect, test } from 'vitest';
import { usePytestPackages } from './packages.js';

const { verdict } = usePytestPackages();

test('tmp_path can hold a socket', async () => {
  const code = `import socket
def test_it(tmp_path): socket.socket(socket.AF_UNIX).bind(str(tmp_path / "control.sock"))`;
  expect((await verdict(code)).exitCode).toBe(0);
});

test('a neighbour of the test hides no wheel, and other neighbours import', async () => {
  const code = 'import execnet.rsync, helper\ndef test_it(): assert execnet.makegateway\n';
  const files = { 'execnet/__init__.py': '', 'helper.py': '' };
  const flags = ['--test_arg=-pno:xdist', '--test_arg=-pno:xdist.looponfail'];
  expect(await verdict(code, { flags, files, attributes: 'legacy_create_init = 0' })).toMatchObject(
    { exitCode: 0 },
  );
});
