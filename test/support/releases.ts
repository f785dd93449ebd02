import { expand } from './layout.js';
import { PYTHON_VERSION } from './machine.js';

/** Each release of rules_python that changed what a template is given, with each bootstrap. */
export const RELEASES = [
  { release: '0.31', bootstrap: 'system_python' },
  ...['0.33', '0.36', '1.0', '1.2', '1.3', '1.5', '1.7', '1.9', '2.0'].flatMap((release) =>
    ['system_python', 'script'].map((bootstrap) => ({ release, bootstrap })),
  ),
].map((row) => {
  const since = (first) => row.release.localeCompare(first, 'en', { numeric: true }) >= 0;
  const hasTwoStages = row.bootstrap === 'script' || since('1.7');
  return { ...row, since, hasTwoStages, hasVenv: hasTwoStages && since('1.0') };
});

export const LATEST = RELEASES.at(-1);

/**
 * Gives the app the fields and the generated files of a row of RELEASES. Call it once the imports
 * are known. The stock files fail if they are run.
 * @param options `flags` and `module` are interpreter_args and main_module. `secondStage` is a template.
 * @returns The runfiles paths of the generated files.
 */
export function asRelease(app, row, options = {}) {
  const { flags = [], module = '', importAll = true, secondStage } = options;
  const { since, hasTwoStages, hasVenv, bootstrap } = row;
  const [, repository, directory, name] = /^([^/]+)\/(.+)\/([^/]+)$/.exec(app.runfilesPath);
  const isMain = repository === '_main';
  const rawUntil = (release, runfilesPath) =>
    isMain || since(release) ? runfilesPath : `_main/../${runfilesPath}`;
  const beside = (file) => `${repository}/${directory}/${file}`;
  const stage = beside(`${since('0.36') ? '_' : ''}${name}_stage2_bootstrap.py`);
  const venv = beside(`_${name}.venv`);
  const siteInVenv = `lib/python${PYTHON_VERSION}/site-packages`;
  const site = `${venv}/${siteInVenv}`;
  const siteInit = `${site}/_bazel_site_init.py`;
  const program = {
    main: module ? '' : rawUntil('1.7', app.mainPath),
    imports: app.imports.join(':'),
    import_all: importAll ? 'True' : 'False',
    coverage_tool: '',
  };
  const from = (release, value) => (since(release) ? value : undefined);
  const venvPython = bootstrap === 'script' ? `${venv}/bin/python3` : '';
  app.fields = {
    ...(hasTwoStages ? WITHHELD : program),
    target: `@@${isMain ? '' : repository}//${directory}:${name}`,
    is_zipfile: since('0.33') ? '0' : 'False',
    python_binary: hasVenv ? venvPython : app.python,
    python_binary_actual: from('1.0', hasVenv && since('1.2') ? app.python : ''),
    stage2_bootstrap: hasTwoStages ? rawUntil('1.9', stage) : undefined,
    interpreter_args: from('1.3', flags.map((f) => (since('1.9') ? f : `"${f}"`)).join('\n')),
    venv_rel_site_packages: from('1.5', hasVenv ? siteInVenv : ''),
  };
  const values = {
    ...program,
    main_module: module,
    venv_root: from('1.7', venv),
    build_data_file: from('1.9', beside(`${name}.build_data.txt`)),
  };
  if (hasTwoStages) app.file(stage, expand(secondStage ?? stockSecondStage(row), values));
  if (values.build_data_file) app.file(values.build_data_file, `TARGET //${directory}:${name}`);
  if (hasVenv) {
    const coverage_tool = from('1.2', '');
    app.file(siteInit, expand(SITE_INIT, { ...program, coverage_tool }));
    app.file(`${site}/bazel.pth`, 'import _bazel_site_init\n');
    app.file(`${venv}/pyvenv.cfg`);
    if (venvPython) app.entries.set(venvPython, app.python);
  }
  return { stage, venv, site, siteInit };
}

/** Makes the app a target of another repository. Call it before adding main or settings. */
export function moveToRepository(app, repository) {
  app.runfilesPath = `${repository}/app/${app.name}`;
  app.mainPath = `${app.runfilesPath}.py`;
  return app;
}

const WITHHELD = {
  main: undefined,
  imports: undefined,
  import_all: undefined,
  coverage_tool: undefined,
};
const FAILURE = 'raise SystemExit("a stock file ran")\n';
const SITE_INIT = `_IMPORTS_STR = "%imports%"
_IMPORT_ALL = "%import_all%" == "True"
_COVERAGE_TOOL = "%coverage_tool%"
${FAILURE}`;

function stockSecondStage({ since }) {
  return [
    since('1.3') ? 'MAIN_PATH = "%main%"\nMAIN_MODULE = "%main_module%"' : 'MAIN = "%main%"',
    !since('1.0') && 'IMPORTS_STR = "%imports%"\nCOVERAGE_TOOL = "%coverage_tool%"',
    !since('1.0') && 'IMPORT_ALL = True if "%import_all%" == "True" else False',
    since('1.7') && 'VENV_ROOT = "%venv_root%"',
    since('1.9') && 'BUILD_DATA_FILE = "%build_data_file%"',
    FAILURE,
  ]
    .filter(Boolean)
    .join('\n');
}
