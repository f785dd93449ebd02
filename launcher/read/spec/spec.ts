import { excerpt } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import { childPath, toRelativePath } from '../../base/relative-paths.js';
import { parseTargetPlatform, type TargetPlatform } from '../platform.js';
import type { Fields } from './fields.js';

/** What the build says about a binary. Paths are runfiles paths. */
export interface Spec {
  target: string;
  /** The binary itself. */
  runfilesPath: string;
  /** The canonical name of the binary's repository; '' is the main one. */
  repository: string;
  workspace: string;
  main?: string;
  mainModule?: string;
  imports: string[];
  importAll: boolean;
  /** An absolute path, a runfiles path or a name to find on PATH. */
  python: string;
  interpreterArgs: string[];
  coverageTool?: string;
  buildData?: string;
  /** The pack of the standard library's bytecode that our toolchain added. */
  stdlibPack?: string;
  /** Only our toolchain names it. */
  platform?: TargetPlatform;
  /** Whether this is what a build expects of the binary, and was not read from it. */
  isForecast?: boolean;
  /** The venv that rules_python made at build time. */
  builtVenv?: { root: string; sitePackages: string };
}

export function toSpec(fields: Fields, binary: string): Spec {
  const runfilesPathOf = (path: string): string => requireRunfilesPath(path, binary);
  const { venv_root: venvRoot, venv_rel_site_packages: sitePackages } = fields;
  return {
    ...identify(fields),
    main: fields.main ? runfilesPathOf(fields.main) : undefined,
    mainModule: fields.main_module || undefined,
    imports: (fields.imports ?? '').split(':').filter(Boolean).map(runfilesPathOf),
    importAll: isTrue(fields.import_all),
    python: fields.python_binary_actual || fields.python_binary || 'python3',
    interpreterArgs: (fields.interpreter_args ?? '').split('\n').filter(Boolean),
    coverageTool: fields.coverage_tool || undefined,
    buildData: fields.build_data_file ? runfilesPathOf(fields.build_data_file) : undefined,
    stdlibPack: fields.pylaunch_bytecode || undefined,
    platform: fields.pylaunch_platform ? parseTargetPlatform(fields.pylaunch_platform) : undefined,
    builtVenv:
      venvRoot && sitePackages
        ? {
            root: runfilesPathOf(venvRoot),
            sitePackages: runfilesPathOf(`${venvRoot}/${sitePackages}`),
          }
        : undefined,
  };
}

/** Reads the label: `@@repo//package:name`, or the same with one `@` or none. */
export function identify(
  fields: Fields,
): Pick<Spec, 'target' | 'runfilesPath' | 'repository' | 'workspace'> {
  const { target = '', workspace_name: workspace = '_main' } = fields;
  const [, repository = '', directory = '', name = ''] =
    /^@*(.*?)\/\/(.*?):(.*)$/s.exec(target) ?? [];
  const runfilesPath = childPath(childPath(repository || workspace, directory), name);
  return { target, runfilesPath, repository, workspace };
}

/** The runfile that tells this binary's runfiles from another's. */
export function landmarkOf(fields: Fields, binary: string): string {
  const landmark = fields.stage2_bootstrap || fields.main;
  if (landmark) return requireRunfilesPath(landmark, binary);
  throw new LaunchError(
    'bad-binary',
    `this is the launcher template, with no program filled in: ${binary}`,
    'use it as a bootstrap_template, or run the stub command (docs/reference/command.md)',
  );
}

function isTrue(value: string | undefined): boolean {
  return value === 'True' || value === '1';
}

function requireRunfilesPath(path: string, binary: string): string {
  const runfilesPath = toRelativePath(path);
  if (runfilesPath !== undefined) return runfilesPath;
  throw new LaunchError(
    'bad-binary',
    `${binary}: a path leaves the runfiles: ${excerpt(path)}`,
    'main and imports must be relative to the runfiles root and stay inside it',
  );
}

/** A label of the main repository, as its user writes it. */
export function shortLabel(label: string): string {
  return label.replace(/^@+\/\//, '//');
}
