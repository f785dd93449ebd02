import type { FieldName } from './fields.js';

/** The files in which rules_python keeps what it withholds from its first stage. */
export type StageFile = 'second stage' | 'site init';

export interface Constant {
  field: FieldName;
  file: StageFile;
  name: string;
}

/**
 * All that differs between the releases of rules_python. A binary does not say which release made
 * it, so every row is tried; the first that is found for a field counts.
 */
export const RELEASES = {
  constants: [
    // 0.33 to 0.40
    { field: 'imports', file: 'second stage', name: 'IMPORTS_STR' },
    { field: 'import_all', file: 'second stage', name: 'IMPORT_ALL' },
    { field: 'coverage_tool', file: 'second stage', name: 'COVERAGE_TOOL' },
    // 0.33 to 1.2
    { field: 'main', file: 'second stage', name: 'MAIN' },
    // From 1.0
    { field: 'imports', file: 'site init', name: '_IMPORTS_STR' },
    { field: 'import_all', file: 'site init', name: '_IMPORT_ALL' },
    { field: 'coverage_tool', file: 'site init', name: '_COVERAGE_TOOL' },
    // From 1.3
    { field: 'main', file: 'second stage', name: 'MAIN_PATH' },
    { field: 'main_module', file: 'second stage', name: 'MAIN_MODULE' },
    // From 1.7. Before, the venv is two directories above python_binary.
    { field: 'venv_root', file: 'second stage', name: 'VENV_ROOT' },
    // From 1.9
    { field: 'build_data_file', file: 'second stage', name: 'BUILD_DATA_FILE' },
  ] satisfies Constant[],

  /** From 1.0, in the site-packages of the build's venv. Our own start-up takes their place. */
  siteInit: '_bazel_site_init.py',
  sitePth: 'bazel.pth',

  /** 1.3 to 1.8 put each interpreter argument in quotes. This field came when the quotes went. */
  marksBareArguments: 'build_data_file' satisfies FieldName,

  /** From 1.9, a binary has this file beside it. A plan from the build has to foresee that. */
  buildDataSuffix: '.build_data.txt',

  /** Up to 1.0, a version-aware macro declares the real binary with this before its name. */
  innerBinaryPrefix: '_',
} as const;
