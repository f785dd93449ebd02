// Under Bazel the layers come from several actions, so that an edit writes only the last one.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { NO_PROGRESS } from '../base/progress.js';
import { inScratchDirectory } from '../base/scratch.js';
import { ActionRequest } from '../read/request.js';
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
import { memberOf, textOf } from '../ship/member.js';
import { openForShipping } from '../ship/open.js';
import { membersOf } from './inputs.js';

interface FormatOptions {
  /** Empty where the rule does not say. */
  root: string;
  compression?: Compression;
}

interface ComponentLayersOptions extends FormatOptions {
  /**
   * With compression: for each shared component, the files that writeComponentFragment made of it.
   */
  fragments: string[][];
}

interface AppLayerOptions extends FormatOptions {
  binary: string;
  /** The file to write for writeVenvLayer. */
  symlinks: string;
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

export async function writeComponentFragment(request: ActionRequest): Promise<string[]> {
  const { runfiles } = formatOf(request.options()).places;
  await writeFragment(
    request.one('output'),
    beneath(runfiles, membersOf(request.components().flat())),
  );
  return [];
}

/** Writes the layers of all wheels, or that of the interpreter. */
export async function writeComponentLayers(request: ActionRequest): Promise<string[]> {
  const options = request.options<ComponentLayersOptions>();
  const format = formatOf(options);
  const { places, compression } = format;
  const [wheels, outputs] = [request.components().map(membersOf), request.all('output')];
  const layers = arrangeWheels(wheels, outputs.length);
  for (const [index, output] of outputs.entries()) {
    const held = layers[index] ?? [];
    const members = beneath(places.runfiles, held.flat());
    const fragments = held.flatMap((wheel) => options.fragments[wheels.indexOf(wheel)] ?? []);
    if (compression === 'gzip') await joinLayer(output, members, fragments, places);
    else await writeLayer(output, members, format);
  }
  return [];
}

/** The request's shared components are what the other layers hold. */
export function writeAppLayer(request: ActionRequest): Promise<string[]> {
  const [options, output] = [request.options<AppLayerOptions>(), request.one('output')];
  const format = formatOf(options);
  const { places } = format;
  const { args, env } = readRunInfo(options.runInfo);
  return inScratchDirectory(async (scratch) => {
    const image = await planImage(openForShipping(options.binary, output), {
      places,
      python: options.python || undefined,
      compiler: options.compiler ? readCompiler(options.compiler) : undefined,
      // rules_oci puts the base image's value here.
      basePath: '$PATH',
      run: { args, env: options.hasBinaryEnv ? env : {} },
      except: new Set(
        request
          .components()
          .flat()
          .map(([runfilesPath]) => runfilesPath),
      ),
      emptyFiles: options.emptyFiles,
      env: process.env,
      scratch,
      progress: NO_PROGRESS,
    });
    const runfiles = beneath(places.runfiles, image.shipment.runfiles);
    await writeLayer(output, [...runfiles, ...image.venvFiles], format);
    const symlinks = image.venvSymlinks.map((symlink) => [
      symlink.name,
      symlink.mode,
      textOf(symlink),
    ]);
    writeFileSync(options.symlinks, JSON.stringify(symlinks));
    for (const name of CONFIGURATION_FILES)
      writeFileSync(options.configuration[name], image.configuration[name]);
    return image.warnings;
  });
}

/** Bazel runs this only when the symlinks have changed. */
export async function writeVenvLayer(request: ActionRequest): Promise<string[]> {
  const options = request.options<FormatOptions & { symlinks: string }>();
  const listed = JSON.parse(readFileSync(options.symlinks, 'utf8')) as [string, number, string][];
  await writeLayer(
    request.one('output'),
    listed.map((symlink) => memberOf(...symlink)),
    formatOf(options),
  );
  return [];
}

function formatOf({ root, compression = 'none' }: FormatOptions): LayerFormat {
  return { places: new Places(root || DEFAULT_ROOT), compression };
}

function readCompiler(choice: string): string | undefined {
  const command = readFileSync(choice, 'utf8').trim();
  return command.includes('/') ? resolve(command) : command || undefined;
}
