// Under Bazel the layers come from several actions, so that an edit writes only the last one.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { warn } from '../../base/log.js';
import { membersOf, type Listed } from '../shipping/listing.js';
import { memberOf } from '../shipping/member.js';
import { openForShipping } from '../shipping/open.js';
import { inScratchFolder } from '../shipping/scratch.js';
import { arrangeWheels } from './arrange.js';
import { planImage } from './image.js';
import { beneath, DEFAULT_ROOT, Places } from './places.js';
import { writeTar } from './tar.js';

interface AppLayerRequest {
  binary: string;
  output: string;
  /** The file to write for writeVenvLayer. */
  links: string;
  entrypoint: string;
  env: string;
  /** These are empty where the rule does not say. */
  python: string;
  root: string;
  /** A file that names the interpreter which compiles in this build. */
  compiler: string;
}

/** @param parts The files of each wheel, or of the interpreter. */
export async function writePartLayers(
  { outputs, root }: { outputs: string[]; root: string },
  parts: Listed[][],
): Promise<void> {
  const { runfiles } = new Places(root || DEFAULT_ROOT);
  const layers = arrangeWheels(parts.map(membersOf), outputs.length);
  for (const [index, output] of outputs.entries())
    await writeTar(output, beneath(runfiles, layers[index]?.flat() ?? []));
}

/** @param parts What the other layers hold. */
export function writeAppLayer(request: AppLayerRequest, parts: Listed[][]): Promise<void> {
  const places = new Places(request.root || DEFAULT_ROOT);
  return inScratchFolder(async (scratch) => {
    const image = await planImage(openForShipping(request.binary, request.output), {
      places,
      python: request.python || undefined,
      compiler: request.compiler ? readCompiler(request.compiler) : undefined,
      // rules_oci puts the base image's value here.
      basePath: '$PATH',
      except: new Set(parts.flat().map(([key]) => key)),
      env: process.env,
      scratch,
      progress: () => undefined,
    });
    const runfiles = beneath(places.runfiles, image.shipment.runfiles);
    await writeTar(request.output, [...runfiles, ...image.venvFiles]);
    const links = image.venvLinks.map(({ name, mode, content }) => [name, mode, String(content)]);
    writeFileSync(request.links, JSON.stringify(links));
    writeFileSync(request.entrypoint, image.entrypoint);
    writeFileSync(request.env, image.env);
    image.warnings.forEach(warn);
  });
}

/** Bazel runs this only when the links have changed. */
export function writeVenvLayer({
  links,
  output,
}: {
  links: string;
  output: string;
}): Promise<void> {
  const listed = JSON.parse(readFileSync(links, 'utf8')) as [string, number, string][];
  return writeTar(
    output,
    listed.map((link) => memberOf(...link)),
  );
}

function readCompiler(choice: string): string | undefined {
  const command = readFileSync(choice, 'utf8').trim();
  return command.includes('/') ? resolve(command) : command || undefined;
}
