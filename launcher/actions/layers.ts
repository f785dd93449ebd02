// Under Bazel the layers come from several actions, so that an edit writes only the last one.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { warn } from '../base/log.js';
import { inScratchFolder } from '../base/scratch.js';
import { arrangeWheels } from '../ship/image/arrange.js';
import {
  CONFIGURATION_FILES,
  readRunInfo,
  type Configuration,
} from '../ship/image/configuration.js';
import { planImage } from '../ship/image/image.js';
import {
  joinLayer,
  writeFragment,
  writeLayer,
  type Compression,
  type LayerFormat,
} from '../ship/image/layer-file.js';
import { beneath, DEFAULT_ROOT, Places } from '../ship/image/places.js';
import { memberOf } from '../ship/member.js';
import { openForShipping } from '../ship/open.js';
import { membersOf, type Listed } from './inputs.js';

interface FormatRequest {
  /** Empty where the rule does not say. */
  root: string;
  compression?: Compression;
}

interface PartLayersRequest extends FormatRequest {
  outputs: string[];
  /** With compression: for each part, the files that writePartFragment made of it. */
  fragments: string[][];
}

interface AppLayerRequest extends FormatRequest {
  binary: string;
  output: string;
  /** The file to write for writeVenvLayer. */
  links: string;
  /** Where to write each file. */
  configuration: Configuration;
  runInfo: string;
  emptyFiles: string[];
  hasBinaryEnv: boolean;
  /** Empty where the rule does not say. */
  python: string;
  /** A file that names the interpreter which compiles in this build. */
  compiler: string;
}

export function writePartFragment(
  request: FormatRequest & { output: string },
  groups: Listed[][],
): Promise<void> {
  const { runfiles } = formatOf(request).places;
  return writeFragment(request.output, beneath(runfiles, membersOf(groups.flat())));
}

/** @param parts The files of each wheel, or of the interpreter. */
export async function writePartLayers(
  request: PartLayersRequest,
  parts: Listed[][],
): Promise<void> {
  const format = formatOf(request);
  const { places, compression } = format;
  const wheels = parts.map(membersOf);
  const layers = arrangeWheels(wheels, request.outputs.length);
  for (const [index, output] of request.outputs.entries()) {
    const held = layers[index] ?? [];
    const members = beneath(places.runfiles, held.flat());
    const fragments = held.flatMap((wheel) => request.fragments[wheels.indexOf(wheel)] ?? []);
    if (compression === 'gzip') await joinLayer(output, members, fragments, places);
    else await writeLayer(output, members, format);
  }
}

/** @param parts What the other layers hold. */
export function writeAppLayer(request: AppLayerRequest, parts: Listed[][]): Promise<void> {
  const format = formatOf(request);
  const { places } = format;
  const { args, env } = readRunInfo(request.runInfo);
  return inScratchFolder(async (scratch) => {
    const image = await planImage(openForShipping(request.binary, request.output), {
      places,
      python: request.python || undefined,
      compiler: request.compiler ? readCompiler(request.compiler) : undefined,
      // rules_oci puts the base image's value here.
      basePath: '$PATH',
      run: { args, env: request.hasBinaryEnv ? env : {} },
      except: new Set(parts.flat().map(([key]) => key)),
      emptyFiles: request.emptyFiles,
      env: process.env,
      scratch,
      progress: () => undefined,
    });
    const runfiles = beneath(places.runfiles, image.shipment.runfiles);
    await writeLayer(request.output, [...runfiles, ...image.venvFiles], format);
    const links = image.venvLinks.map(({ name, mode, content }) => [name, mode, String(content)]);
    writeFileSync(request.links, JSON.stringify(links));
    for (const name of CONFIGURATION_FILES)
      writeFileSync(request.configuration[name], image.configuration[name]);
    image.warnings.forEach(warn);
  });
}

/** Bazel runs this only when the links have changed. */
export function writeVenvLayer(
  request: FormatRequest & { links: string; output: string },
): Promise<void> {
  const listed = JSON.parse(readFileSync(request.links, 'utf8')) as [string, number, string][];
  const members = listed.map((link) => memberOf(...link));
  return writeLayer(request.output, members, formatOf(request));
}

function formatOf({ root, compression = 'none' }: FormatRequest): LayerFormat {
  return { places: new Places(root || DEFAULT_ROOT), compression };
}

function readCompiler(choice: string): string | undefined {
  const command = readFileSync(choice, 'utf8').trim();
  return command.includes('/') ? resolve(command) : command || undefined;
}
