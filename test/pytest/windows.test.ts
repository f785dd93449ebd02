import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect } from 'vitest';
import { test, write } from '../support/app.js';
import { PROJECT } from '../support/machine.js';

test.for(['runfiles', 'manifest'])(
  'with the paths of Windows, the main file of a pytest_test finds its tests by the %s',
  async (kind, { directory }) => {
    const template = readFileSync(`${PROJECT}/bazel/pytest/main.py`, 'utf8')
      .replace('%rlocationpath%', '_main/a/t.pylaunch_pytest/pylaunch_main.py')
      .replace('%plugin%', 'pylaunch/bazel/pylaunch_pytest/__init__.py')
      .replace('%files%', '_main/a/it_test.py');
    const top = kind === 'runfiles' ? 'C:\\t.exe.runfiles\\_main' : 'C:\\workspace';
    const manifest = write(
      `${directory}/MANIFEST`,
      '_main/a/it_test.py C:/workspace/a/it_test.py\n',
    );
    const code = `import ntpath, os, sys, types
session = types.SimpleNamespace(run_session=lambda repository, srcs, _: print(*srcs, repository) or 0)
conftests = types.SimpleNamespace(warn_of_missing_conftests=lambda *_: None)
sys.modules.update({"pytest": sys, "pylaunch_pytest.conftests": conftests, "pylaunch_pytest.session": session})
os.path, os.sep, ntpath.exists = ntpath, "\\\\", lambda path: ${kind === 'runfiles' ? 'True' : 'False'}
exec(sys.stdin.read(), {"__name__": "__main__", "__file__": r"C:\\t.exe.runfiles\\_main\\a\\t.pylaunch_pytest\\pylaunch_main.py"})`;
    const { stdout } = await execa('python3', ['-c', code], {
      input: template,
      env: { RUNFILES_MANIFEST_FILE: manifest },
    });
    expect(stdout).toBe(`${top}\\a\\it_test.py ${top}`);
  },
);
