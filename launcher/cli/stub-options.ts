import { readFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import type { Argv } from 'yargs';
import { LaunchError } from '../base/errors.js';
import { parentPath, repositoryOf, toRelativePath } from '../base/relative-paths.js';
import { fillTemplate } from '../read/spec/fields.js';

export interface StubOptions {
  main: string;
  import: string[];
  python: string;
}

export function withStubOptions(yargs: Argv): Argv<StubOptions> {
  return yargs.options({
    main: {
      type: 'string',
      demandOption: true,
      requiresArg: true,
      describe: 'The main file, such as _main/app/tool.py',
    },
    import: {
      type: 'string',
      array: true,
      requiresArg: true,
      default: [] as string[],
      describe: 'Import roots in the runfiles, in order',
    },
    python: {
      type: 'string',
      requiresArg: true,
      default: 'python3',
      describe: 'An absolute path, a runfiles path, or a name on PATH',
    },
  });
}

/** Fills in the launcher as Bazel would for a target `name` in the main file's package. */
export function renderStub(options: StubOptions, name: string): Buffer {
  const main = requireRunfilesPath('--main', options.main);
  const workspace = repositoryOf(parentPath(main));
  const directory = posix.relative(`/${workspace}`, `/${parentPath(main)}`);
  const { python } = options;
  return fillTemplate(readFileSync(new URL('launcher', import.meta.url)), {
    main,
    imports: options.import.map((path) => requireRunfilesPath('--import', path)).join(':'),
    python_binary: /^\.\.?\//.test(python) ? resolve(python) : python,
    workspace_name: workspace,
    import_all: 'True',
    is_zipfile: 'False',
    target: `@@//${directory}:${name}`,
  });
}

function requireRunfilesPath(option: string, path: string): string {
  const runfilesPath = toRelativePath(path);
  if (runfilesPath && !(option === '--import' && runfilesPath.includes(':'))) return runfilesPath;
  const hint =
    'write it relative to the runfiles root, such as _main/app; an import root may hold no colon';
  throw new LaunchError('usage', `${option} is not a path inside the runfiles: ${path}`, hint);
}
