import { isWithin, repositoryOf, toRelativePath } from '../base/relative-paths.js';
import {
  findBundledPython,
  requestedPython,
  type BundledPython,
} from '../binary/bundled-python.js';
import { hiding, withoutStrayFiles } from '../binary/stray-files.js';
import { contentsOf } from '../binary/tree-contents.js';
import type { Program } from '../read/program.js';
import type { Tree } from '../read/tree/tree.js';
import type { Resolved } from '../start/resolve-binary.js';
import { ShippedBinaries, type Destination, type ShippedBinary } from './binaries.js';
import { byName, directoriesAbove, memberOf, Mode, type Member } from './member.js';
import { findAbove, findComponents, holdsWheel, type Component } from './components.js';

/** All that goes into a zip app or an image. */
export interface Shipment {
  tree: Tree;
  own: ShippedBinary;
  /** The own one, and then those in its data. */
  binaries: ShippedBinary[];
  bundled?: BundledPython;
  /** Named by their runfiles paths, and sorted. */
  runfiles: Member[];
  components: Component[];
  /** The files in the runfiles that the build did not put there. */
  strayFiles: string[];
  warnings: string[];
}

export interface ShipmentRequest {
  destination: Destination;
  env: NodeJS.ProcessEnv;
  /** Files and directories that the caller has from elsewhere, and that need not be looked at. */
  except?: ReadonlySet<string>;
  /** The files that Bazel adds, as short paths. Where an action gets copies, nothing else tells. */
  emptyFiles?: string[];
}

/** The Node and the planner that bazel/private/toolchain.bzl adds. Nothing shipped plans. */
const FOR_PLANNING = /[./]pylaunch-(node|planner)$/;

/** Plans the binary and each launcher in its runfiles, and lists what they need. */
export function gatherShipment(built: Resolved, request: ShipmentRequest): Shipment {
  const { destination, env, emptyFiles, except = new Set<string>() } = request;
  const aliases = findAliases(built);
  const { program, ...strayFiles } = withoutStrayFiles(hiding(built, new Set(aliases.keys())));
  const { tree, spec, binary } = program;
  if (emptyFiles)
    tree.learnImplicitInits(emptyFiles.flatMap((path) => runfilesPathsOf(path, spec.workspace)));
  const binaries = new ShippedBinaries(tree, destination);
  const own = binaries.add(binary.fields, () => program);
  const bundled = findBundledPython(program, env);
  const components = findComponents(tree, own.plan, bundled);
  const isSkipped = (runfilesPath: string): boolean =>
    runfilesPath === spec.runfilesPath ||
    FOR_PLANNING.test(runfilesPath) ||
    except.has(runfilesPath);
  const listed = [
    memberOf(
      spec.runfilesPath,
      Mode.executable,
      destination.renderInnerLauncher(own, spec.runfilesPath),
    ),
    ...listRunfiles(tree, binaries, isSkipped),
    ...[...aliases].map(([runfilesPath, repository]) =>
      memberOf(runfilesPath, Mode.symlink, `../../${repository}`),
    ),
  ];
  // Where Bazel adds an implicit `__init__.py` depends on the binary, and a shared component must
  // not.
  const byRoot = new Map(components.map((component) => [component.root, component]));
  const wanted = listed.filter(
    ({ name, mode }) =>
      !binaries.leftOut.has(name) && !(mode === Mode.implicitInit && findAbove(byRoot, name)),
  );
  // A directory needs an entry only if it is empty.
  const filled = directoriesAbove([...wanted.map(({ name }) => name), ...except]);
  return {
    tree,
    own,
    binaries: binaries.all,
    bundled,
    runfiles: wanted.filter(({ name }) => !filled.has(name)).sort(byName),
    components,
    strayFiles: strayFiles.files,
    warnings: [...strayFiles.warnings, ...binaries.warnings],
  };
}

/** Bazel 7 names a file of another repository as external/NAME, and puts it in both places. */
function runfilesPathsOf(shortPath: string, workspace: string): string[] {
  const spellings = [shortPath, shortPath.replace(/^external\//, '../')];
  return spellings.flatMap((path) => toRelativePath(`${workspace}/${path}`) ?? []);
}

function listRunfiles(
  tree: Tree,
  binaries: ShippedBinaries,
  skip: (runfilesPath: string) => boolean,
): Member[] {
  const members: Member[] = [];
  for (const content of contentsOf(tree, skip)) {
    const name = content.runfilesPath;
    if (content.kind === 'directory') {
      members.push(memberOf(`${name}/`, Mode.directory));
    } else if (content.kind === 'symlink') {
      members.push(memberOf(name, Mode.symlink, content.target));
    } else {
      const { executable, implicitInits, size } = content;
      const mode = executable ? Mode.executable : implicitInits ? Mode.implicitInit : Mode.file;
      const innerLauncher = executable ? binaries.replaceIfLauncher(name) : undefined;
      members.push(
        innerLauncher
          ? memberOf(name, mode, innerLauncher)
          : { name, mode, content: { file: tree.pathOf(name) }, size },
      );
    }
  }
  return members;
}

/**
 * Bazel 7 repeats each repository as WORKSPACE/external/NAME. For a wheel or the interpreter a
 * symlink will do. Other repositories may hold programs whose rpaths count on the real directory.
 */
function findAliases(program: Program): Map<string, string> {
  const { tree, spec, settings } = program;
  const directory = `${spec.workspace}/external`;
  const ofPython = [requestedPython(program), spec.stdlibPack ?? ''].map((runfilesPath) =>
    repositoryOf(toRelativePath(runfilesPath) ?? ''),
  );
  const named = [
    ...spec.imports,
    ...settings.libraryPaths,
    spec.main ?? '',
    requestedPython(program),
  ];
  const repositories = [...tree.list(directory).keys()]
    .filter((name) => holdsWheel(tree, name) || (ofPython.includes(name) && tree.isDirectory(name)))
    .filter(
      (name) =>
        !named.some((runfilesPath) =>
          isWithin(toRelativePath(runfilesPath) ?? '', `${directory}/${name}`),
        ),
    );
  return new Map(repositories.map((name) => [`${directory}/${name}`, name]));
}
