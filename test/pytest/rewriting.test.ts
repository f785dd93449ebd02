import { expect } from 'vitest';
import { test } from '../support/app.js';
import { PROJECT, pytestPackages } from '../support/machine.js';
import { compilePack } from '../support/packs.js';

const PLUGIN = `import functools
def untouched(): return "spared"
def plain(value):
    assert value == [1, 3], "with a message"
class Outer:
    class Inner:
        @staticmethod
        @functools.lru_cache
        def decorated(value): assert len(value) == 3
def enclosing(value):
    def inner(): assert value in (1, 2)
    inner()
`;

// Prints whether pytest, to import the plugin, parsed the function that has no assertion.
const MAIN = `import os, sys
parsed = []
sys.addaudithook(lambda event, args: event == "compile" and parsed.append(repr(args[0])))
import pylaunch_pytest, pytest
class Watcher:
    def pytest_sessionstart(self): Watcher.parsed = "".join(parsed)
pytest.main(["-q", "-pplug", "-pno:cacheprovider", os.path.dirname(__file__) + "/it_test.py"], [Watcher()])
print("spared" in Watcher.parsed)`;

const TESTS = `import plug
def test_plain(): plug.plain([1, 2])
def test_method(): plug.Outer.Inner.decorated((1,))
def test_closure(): plug.enclosing(3)
`;

test.for([
  ['functions', '', 'False'],
  ['its top level too', 'assert untouched()\n', 'True'],
])(
  "a plugin that asserts in %s fails with pytest's own messages",
  async ([, more, isParsedWhole], { app, skip }) => {
    app.wheel('plug', { 'plug.py': PLUGIN + more });
    app.main(MAIN).file('_main/app/it_test.py', TESTS);
    const env = {
      PYTHONPATH: `${pytestPackages({ skip })}:${PROJECT}/bazel/pytest`,
      PYTHONDONTWRITEBYTECODE: '1',
      PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
    };
    const report = async () => {
      const lines = (await app.build({ planned: true }).output({ env })).split('\n');
      return [lines.filter((line) => /^[E>] /.test(line)), lines.at(-1)];
    };
    const [messages, isParsedByPytest] = await report();
    expect([messages.join('\n'), isParsedByPytest]).toEqual([
      expect.stringContaining('assert [1, 2] == [1, 3]'),
      'True',
    ]);
    compilePack(app, 'pypi_plug');
    expect(await report()).toEqual([messages, isParsedWhole]);
  },
);
