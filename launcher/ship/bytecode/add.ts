import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Progress } from '../../base/progress.js';
import { findBundledPython } from '../../binary/bundled-python.js';
import { PACK_SUFFIX } from '../../plan/wheels/packs.js';
import { Mode, type Member } from '../member.js';
import { groupByComponent } from '../components.js';
import type { Shipment } from '../shipment.js';
import { compilePacks, readPacks, type Compiler } from './compiler.js';
import { orderPacks, usePacks, type Packed } from './uncompiled.js';

export interface CompileRequest {
  compiler: Compiler;
  env: NodeJS.ProcessEnv;
  scratch: string;
  progress: Progress;
}

/** Adds packs of bytecode to the runfiles, and lets the plans use them. */
export async function addBytecode(shipment: Shipment, request: CompileRequest): Promise<void> {
  const { tree, binaries, bundled: own } = shipment;
  const { compiler, env, scratch, progress } = request;
  const bundled = binaries.map(({ program }) => findBundledPython(program, env));
  const packed = await listPacked(shipment, compiler);
  const runfilesPaths = uncompiledIn(shipment, packed).map(({ name }) => name);
  const plans = binaries.map(({ plan }) => plan);
  const orders = orderPacks({ tree, runfilesPaths, plans, bundled, packed });
  const packs = await compilePacks(compiler, orders, scratch, progress);
  for (const [name, file] of packs)
    shipment.runfiles.push({ name, mode: Mode.file, content: { file }, size: statSync(file).size });
  for (const { index, program, plan } of binaries) {
    const hasOwnPython = (bundled[index] ?? own)?.prefix === own?.prefix;
    usePacks(program.tree, plan, [...packs.keys()], hasOwnPython);
  }
}

async function listPacked(
  { tree, runfiles, binaries }: Shipment,
  compiler: Compiler,
): Promise<Packed> {
  // Under Bazel, the packs of an image's other layers are known only to the plans.
  const named = [
    ...runfiles.map(({ name }) => name).filter((name) => name.endsWith(PACK_SUFFIX)),
    ...binaries.flatMap(({ plan }) => plan.packs.map(({ pack }) => pack)),
  ];
  const runfilesPaths = [...new Set(named)].filter((runfilesPath) =>
    tree.stat(runfilesPath)?.isFile(),
  );
  const packs = await readPacks(
    compiler,
    runfilesPaths.map((runfilesPath) => resolve(tree.pathOf(runfilesPath))),
  );
  const namesIn = (index: number): string[] => packs[index]?.map(({ name }) => name) ?? [];
  return new Map(
    runfilesPaths.flatMap((runfilesPath, index) =>
      packs[index]?.length ? [[runfilesPath, namesIn(index)]] : [],
    ),
  );
}

/** Where the build has compiled a wheel, it has also chosen what is not worth compiling. */
function uncompiledIn({ runfiles, components }: Shipment, packed: Packed): Member[] {
  const isPack = ({ name }: Member): boolean => packed.has(name);
  return [...groupByComponent(runfiles, components)].flatMap(([component, members]) =>
    component?.kind === 'wheel' && members.some(isPack) ? [] : members,
  );
}
