import { cpSync } from 'node:fs';
import { write } from '../../support/app.js';
import { useExample } from '../../support/bazel.js';

const FAR = `load("@pylaunch//bazel:defs.bzl", "py_binary")
load("@rules_python//python:defs.bzl", "py_library")
package(default_visibility = ["//visibility:public"])
py_library(name = "pkg", srcs = glob(["site-packages/**/*.py"]), data = glob(["site-packages/*-info/*"]), imports = ["site-packages"])
py_binary(name = "tool", srcs = ["tool.py"], imports = ["."], deps = [":pkg"])`;

const FILES = {
  'rules/checks/included.txt': 'twice==2.0',
  'rules/checks/lock.txt': '-r included.txt',
  'rules/checks/root/here.py': '',
  'rules/checks/settings_file.launch.json': '{"env": {"A": "b"}}',
  'rules/wheels/answer.c': 'int base(void); int answer(void) { return base() + 2; }',
  'rules/wheels/base.c': 'int base(void) { return 40; }',
  'rules/wheels/own/mine.py': 'MINE = 1',
  '../far/BUILD.bazel': FAR,
  '../far/MODULE.bazel': `module(name = "far")
bazel_dep(name = "pylaunch")
bazel_dep(name = "rules_python", version = "0.22.1")`,
  '../far/tool.py': 'import far; far.main()',
};

const VENDORED = 'aliased builtin custom hidden loose unpacked vendored wrapped'.split(' ');

/** The example, with //rules and the module `far`. No test can use Node in it. */
export function useRules() {
  const example = useExample();
  const { workspace } = example;
  cpSync(import.meta.dirname, `${workspace}/rules`, { recursive: true });
  for (const [path, text] of Object.entries(FILES)) write(`${workspace}/${path}`, `${text}\n`);
  const wheels = `${workspace}/rules/wheels`;
  for (const name of VENDORED) writeWheel(`${wheels}/${name}/site-packages`, name);
  writeWheel(`${wheels}/flat/lib`, 'flat');
  writeWheel(`${wheels}/old/site-packages`, 'twice');
  writeWheel(`${wheels}/new/site-packages`, 'twice', '2.0');
  writeWheel(`${workspace}/../far/site-packages`, 'far');
  writeLargeWheel(`${workspace}/rules/tests/site-packages`);
  const module = `${example.module}
bazel_dep(name = "far")
local_path_override(module_name = "far", path = "../far")
`;
  write(`${workspace}/MODULE.bazel`, module);
  write(
    `${workspace}/.bazelrc`,
    `common:in_build --define=python=in_build
test --test_output=errors --test_env=PYLAUNCH_NODE=/absent`,
  );
  return { ...example, module };
}

/** Bazel adds an implicit `__init__.py` for `templates`, and `broken.py` does not compile. */
function writeWheel(root, name, version = '1.0') {
  const info = `${root}/${name}-${version}.dist-info`;
  write(`${info}/METADATA`, `Name: ${name}\nVersion: ${version}\n`);
  write(`${info}/WHEEL`, 'Wheel-Version: 1.0\nTag: py3-none-any\n');
  write(`${info}/entry_points.txt`, `[console_scripts]\n${name} = ${name}:main\n`);
  write(`${root}/${name}/__init__.py`, `VERSION = "${version}"\ndef main(): print("${name}")\n`);
  write(`${root}/${name}/broken.py`, 'print "Python 2"\n');
  write(`${root}/${name}/templates/env.py`, '');
}

/** It has a RECORD, a test suite, and too many modules for one pack. */
function writeLargeWheel(root) {
  writeWheel(root, 'large');
  const modules = Array.from({ length: 800 }, (_, index) => `m${index}.py`);
  for (const path of [...modules, 'testing.py', 'tests/test_it.py', 'data.json'])
    write(`${root}/large/${path}`, '{}\n');
  write(`${root}/large-1.0.dist-info/RECORD`, 'large-1.0.dist-info/METADATA,,\n');
}
