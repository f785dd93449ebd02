import { isWithin } from '../../base/relative-paths.js';
import type { Progress } from '../../base/progress.js';
import type { Program } from '../../read/program.js';
import type { Resolved } from '../../start/resolve-binary.js';
import type { Destination } from '../binaries.js';
import { addBytecode } from '../bytecode/add.js';
import { memberOf, Mode, type Member } from '../member.js';
import { gatherShipment, type Shipment, type ShipmentRequest } from '../shipment.js';
import { compileVenv, findImageCompiler } from './bytecode.js';
import { renderConfiguration, type Configuration, type RunInfo } from './configuration.js';
import { beneath } from './places.js';
import {
  checkBasePython,
  choosePython,
  findImageBundled,
  type ImagePython,
  type PythonRequest,
} from './python.js';
import { warnOfShellScripts } from './shell-users.js';
import { renderInnerLauncher, startOf } from './start.js';
import { listVenv } from './venv.js';

export interface ImageRequest
  extends PythonRequest, Pick<ShipmentRequest, 'except' | 'emptyFiles'> {
  /** What follows the venv on PATH. */
  basePath: string;
  /** What the image takes over from `bazel run`. */
  run: RunInfo;
  /** An interpreter that compiles in a cross build. */
  compiler?: string;
  scratch: string;
  progress: Progress;
}

/** What an image needs, before it is cut into layers. */
export interface Image {
  shipment: Shipment;
  python: ImagePython;
  /**
   * The venvs' symlinks and directories, named as in a tar. They are many, and change with the
   * wheels.
   */
  venvSymlinks: Member[];
  /** All else in the venvs. */
  venvFiles: Member[];
  configuration: Configuration;
  warnings: string[];
}

export async function planImage(built: Resolved, request: ImageRequest): Promise<Image> {
  const { places, env, scratch, progress } = request;
  progress('planning');
  const { python, warnings } = choosePython(built, request);
  // A binary in the data that brings no Python uses the image's.
  const pythonOf = (program: Program): ImagePython => findImageBundled(program, request) ?? python;
  const destination: Destination = {
    platform: 'linux',
    libNameOf: (program) => pythonOf(program).libName,
    renderInnerLauncher: (binary) =>
      renderInnerLauncher(startOf(binary, pythonOf(binary.program), places)),
  };
  const shipment = gatherShipment(built, { ...request, destination });
  const { own } = shipment;
  // As in a launch, a setting beats the binary's `env`.
  own.plan.settings = {
    ...own.plan.settings,
    env: { ...request.run.env, ...own.plan.settings.env },
  };
  const { runfilesPath, workspace } = own.plan.spec;
  // A binary of another repository may have nothing in its working directory.
  if (!isWithin(runfilesPath, workspace))
    shipment.runfiles.push(memberOf(`${workspace}/`, Mode.directory));
  if (!python.isBundled) checkBasePython(own, python);
  warnings.push(...shipment.warnings, ...warnOfShellScripts(shipment));

  const compiler = await findImageCompiler(built, {
    ...request,
    python,
    fallback: request.compiler,
  });
  if (compiler) {
    await addBytecode(shipment, { compiler, env, scratch, progress });
  } else {
    const cost = 'so each start compiles what the build has not';
    warnings.push(`no ${python.libName} runs on this machine, ${cost}; put one on PATH`);
  }
  const venvs: Member[][] = [];
  for (const binary of shipment.binaries) {
    const venv = beneath(places.venvOf(binary), listVenv(binary, pythonOf(binary.program), places));
    venvs.push(venv, compiler ? await compileVenv(venv, compiler, scratch) : []);
  }
  const configuration = renderConfiguration({
    start: startOf(own, python, places),
    innerLauncher: `${places.runfiles}/${runfilesPath}`,
    args: request.run.args,
    workdir: `${places.runfiles}/${workspace}`,
    basePath: request.basePath,
  });
  return {
    shipment,
    python,
    venvSymlinks: venvs.flat().filter(isLinkOrDirectory),
    venvFiles: venvs.flat().filter((member) => !isLinkOrDirectory(member)),
    configuration: configuration.files,
    warnings: [...new Set([...warnings, ...configuration.warnings])],
  };
}

function isLinkOrDirectory({ mode }: Member): boolean {
  return mode === Mode.symlink || mode === Mode.directory;
}
