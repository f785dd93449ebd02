import { statSync, writeFileSync } from 'node:fs';
import { inScratchDirectory } from '../../base/scratch.js';
import type { Resolved } from '../../start/resolve-binary.js';
import { sizeOf, type Member } from '../member.js';
import { groupByComponent, type Component } from '../components.js';
import { arrangeWheels } from './arrange.js';
import { CONFIGURATION_FILES, USUAL_PATH } from './configuration.js';
import { planImage, type Image, type ImageRequest } from './image.js';
import { extensionOf, writeLayer, type LayerFormat } from './layer-file.js';
import { beneath, type Places } from './places.js';

interface Layer {
  name: string;
  /** The directories of the runfiles that it is for. */
  holds: string[];
  members: Member[];
}

export interface LayersResult {
  layers: { name: string; holds: string[]; bytes: number }[];
  /** The interpreter's path in the image. */
  python: string;
  hasInterpreter: boolean;
  /** The files in the runfiles that the build did not put there. */
  leftovers: string[];
  warnings: string[];
}

/** Every set of layers has it, and it sorts last. */
export const APP_LAYER = '99-app';
export const OUTPUT_NAME = new RegExp(
  `^(\\d\\d-(python|wheels|venv|app)\\.tar(\\.gz)?|${CONFIGURATION_FILES.join('|')})$`,
);

/** Writes the tars and the files of the configuration into a directory. */
export function writeLayers(
  built: Resolved,
  directory: string,
  request: Pick<ImageRequest, 'python' | 'env' | 'progress' | 'run'> & LayerFormat,
): Promise<LayersResult> {
  return inScratchDirectory(async (scratch) => {
    const image = await planImage(built, { ...request, scratch, basePath: USUAL_PATH });
    const layers = cutIntoLayers(image, request.places).map((layer) => ({
      ...layer,
      name: layer.name + extensionOf(request.compression),
    }));
    const total = sizeOf(layers.flatMap(({ members }) => members));
    let done = 0;
    const advance = (bytes: number): void => request.progress('writing', (done += bytes), total);
    for (const { name, members } of layers)
      await writeLayer(`${directory}/${name}`, members, request, advance);
    for (const name of CONFIGURATION_FILES)
      writeFileSync(`${directory}/${name}`, image.configuration[name]);
    return {
      layers: layers.map(({ name, holds }) => ({
        name,
        holds,
        bytes: statSync(`${directory}/${name}`).size,
      })),
      python: image.python.executable,
      hasInterpreter: image.python.isBundled,
      leftovers: image.shipment.strayFiles,
      warnings: image.warnings,
    };
  });
}

function cutIntoLayers({ shipment, venvSymlinks, venvFiles }: Image, places: Places): Layer[] {
  const { runfiles, components, own } = shipment;
  const interpreter = components.find(({ kind }) => kind === 'python');
  const stdlibPack = own.plan.packs.find(({ name }) => name === '/')?.pack;
  const withPack = interpreter && stdlibPack ? [{ ...interpreter, root: stdlibPack }] : [];
  const groups = groupByComponent(runfiles, [...components, ...withPack]);
  const rootOf = new Map(
    [...groups].map(([component, members]) => [members, component?.root ?? '']),
  );
  const filesOf = (kind: Component['kind']): Member[][] =>
    [...groups].filter(([component]) => component?.kind === kind).map(([, members]) => members);
  const layerOf = (name: string, contents: Member[][]): Layer => ({
    name,
    holds: contents.map((members) => rootOf.get(members) ?? ''),
    members: beneath(places.runfiles, contents.flat()),
  });
  const rest = beneath(places.runfiles, groups.get(undefined) ?? []);
  return [
    ...(interpreter ? [layerOf('00-python', filesOf('python'))] : []),
    ...arrangeWheels(filesOf('wheel')).map((wheels, index) =>
      layerOf(`${String(index + 1).padStart(2, '0')}-wheels`, wheels),
    ),
    { name: '98-venv', holds: [], members: venvSymlinks },
    { name: APP_LAYER, holds: [], members: [...rest, ...venvFiles] },
  ];
}
