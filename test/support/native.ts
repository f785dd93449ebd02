import * as fs from 'node:fs';
import { basename } from 'node:path';
import { execaSync } from 'execa';
import { askPython, PYTHON, PYTHON_INCLUDE, PYTHON_VERSION, STDLIB } from './machine.js';

/** Compiles a shared library into the app. `needs` are runfiles paths. */
export function compile(
  app,
  runfilesPath,
  code,
  { needs = [], flags = [], soname = basename(runfilesPath) } = {},
) {
  const output = app.file(runfilesPath, '', 0o755);
  const inputs = needs.map((need) => app.entries.get(need));
  const options = [
    '-shared',
    '-fPIC',
    `-I${PYTHON_INCLUDE}`,
    `-Wl,-soname,${soname}`,
    '-Wl,--no-as-needed',
    ...flags,
  ];
  execaSync('cc', [...options, '-o', output, '-xc', '-', '-xnone', ...inputs], { input: code });
  return runfilesPath;
}

export function answerLibrary(app, runfilesPath, value, options) {
  return compile(app, runfilesPath, `int answer(void) { return ${value}; }`, options);
}

/** An extension module whose `value` is what answer() returns. */
export function extension(app, runfilesPath, options) {
  const [name] = basename(runfilesPath).split('.');
  const code = `#include <Python.h>
int answer(void);
static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, "${name}"};
PyMODINIT_FUNC PyInit_${name}(void) {
  PyObject *module = PyModule_Create(&definition);
  PyModule_AddIntConstant(module, "value", answer());
  return module;
}`;
  return compile(app, runfilesPath, code, options);
}

/** app.ext needs libmid.so, which needs libbase.so, and none has an rpath. */
export function withExtension(app, code = 'from app import ext; print(ext.value)') {
  const base = compile(app, '_main/z/libbase.so', 'int base(void) { return 40; }');
  const mid = compile(
    app,
    '_main/y/libmid.so',
    'int base(void); int answer(void) { return base() + 2; }',
    { needs: [base] },
  );
  extension(app, '_main/app/ext.so', { needs: [mid] });
  return app.main(code);
}

/** Puts a Python installation into the runfiles, as a hermetic toolchain does. */
export function bundlePython(app) {
  const executable = `python/bin/python${PYTHON_VERSION}`;
  app.file(executable, fs.readFileSync(PYTHON), 0o755);
  app.entries.set('python/bin/python3', basename(executable));
  const unneeded =
    /^(site-packages|test|idlelib|lib2to3|ensurepip|tkinter|config-.*|sitecustomize\.py|__pycache__)$/;
  const lib = `python/lib/python${PYTHON_VERSION}`;
  const filter = (path) => !unneeded.test(basename(path));
  fs.cpSync(STDLIB, `${app.root}/src/${lib}`, { recursive: true, dereference: true, filter });
  app.entries.set(lib, `${app.root}/src/${lib}`);
  app.python = '_main/../python/bin/python3';
  return app;
}

/** Adds installed distributions, one repository each. Gives false if one is not installed. */
export function addInstalledWheels(app, names) {
  const listing = askPython(
    `{d.metadata["Name"].lower(): [[str(f), str(f.locate())] for f in d.files or []]` +
      ` for d in __import__("importlib.metadata").metadata.distributions() if d.metadata["Name"].lower() in ${JSON.stringify(names)}}`,
  );
  for (const name of names) {
    if (!listing[name]?.length) return false;
    const root = `pypi_${name}/site-packages`;
    for (const [path, file] of listing[name]) {
      if (!path.startsWith('..') && !path.endsWith('.pyc'))
        app.entries.set(`${root}/${path}`, file);
    }
    app.imports.push(root);
  }
  return true;
}

export const REAL_WHEELS = ['numpy', 'scipy', 'cryptography', 'cffi'];
export const REAL_PROGRAM = `import numpy, os, scipy.linalg, sys
from cryptography.fernet import Fernet
box = Fernet(Fernet.generate_key())
print(round(scipy.linalg.det(numpy.eye(2) * 3)), box.decrypt(box.encrypt(b"x")), numpy.__file__.startswith(sys.prefix))`;
