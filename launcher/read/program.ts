import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  statSync,
} from 'node:fs';
import { REPO_MAPPING_PATH, RepoMapping } from '../../runfiles/repo-mapping.js';
import { LaunchError } from '../base/errors.js';
import { childPath, nameOf, parentPath } from '../base/relative-paths.js';
import { findInterpreter, skipDefaultWrapper } from './interpreter/find.js';
import {
  DEFAULT_SETTINGS,
  MAX_SETTINGS_BYTES,
  parseSettings,
  type Settings,
} from './settings/settings.js';
import type { Fields } from './spec/fields.js';
import { RELEASES } from './spec/releases.js';
import { completeFields } from './spec/second-stage.js';
import { toSpec, type Spec } from './spec/spec.js';
import { Tree } from './tree/tree.js';

export interface Program<View = Tree> {
  tree: View;
  spec: Spec;
  settings: Settings;
  /** The runfiles that the spec was read from. */
  specSources?: string[];
  /** Loaded only if the settings need it. */
  mapping?: RepoMapping;
}

const DISK = {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  statSync,
};

export function openTree(root: string, landmark: string, isUnpacked = false): Tree {
  return new Tree(root, landmark, DISK, isUnpacked);
}

/** Gathers all that the build and the settings say about a binary. */
export function openProgram(tree: Tree, fields: Fields, binary: string): Program {
  const { fields: all, sources: specSources } = completeFields(tree, fields);
  const spec = toSpec(all, binary);
  const settings = readSettings(tree, spec);
  if (
    spec.main &&
    !(settings.mainModule ?? spec.mainModule) &&
    !existsSync(tree.pathOf(spec.main))
  ) {
    const message = `the main file is missing: ${tree.pathOf(spec.main)}`;
    throw new LaunchError('no-main', message, 'build the target again');
  }
  if (!settings.repoAliases) return { tree, spec, specSources, settings };
  tree.filesRead.add(REPO_MAPPING_PATH);
  return {
    tree,
    spec,
    specSources,
    settings,
    mapping: new RepoMapping(tree.pathOf(REPO_MAPPING_PATH)),
  };
}

export interface FoundPython {
  requested: string;
  found: string;
}

/** The file that the build or the settings name as the interpreter, which may be a wrapper. */
export function findPythonOf(
  { tree, spec, settings }: Program,
  env: NodeJS.ProcessEnv,
): FoundPython {
  const searchPath = env.PATH ?? '/usr/local/bin:/usr/bin:/bin';
  const requested = skipDefaultWrapper(settings.interpreter ?? spec.python, tree.root, searchPath);
  return { requested, found: findInterpreter(requested, tree.root, searchPath) };
}

/** Where the settings may be; the first that exists counts. */
export function settingsPathsOf({ runfilesPath }: Pick<Spec, 'runfilesPath'>): string[] {
  const [name, prefix] = [nameOf(runfilesPath), RELEASES.innerBinaryPrefix];
  const outer = name.startsWith(prefix)
    ? [childPath(parentPath(runfilesPath), name.slice(prefix.length))]
    : [];
  return [runfilesPath, ...outer].map((binary) => `${binary}.launch.json`);
}

export function findSettings(tree: Tree, spec: Spec): string | undefined {
  return settingsPathsOf(spec).find((runfilesPath) => tree.kindOf(runfilesPath));
}

function readSettings(tree: Tree, spec: Spec): Settings {
  const runfilesPath = findSettings(tree, spec);
  if (!runfilesPath) return DEFAULT_SETTINGS;
  const bytes = tree.read(runfilesPath, MAX_SETTINGS_BYTES);
  if (bytes) return parseSettings(bytes, tree.pathOf(runfilesPath));
  const hint = 'make it a file that this user can read, or build the target again';
  throw new LaunchError(
    'bad-settings',
    `cannot read the settings: ${tree.pathOf(runfilesPath)}`,
    hint,
  );
}
