import { statSync } from 'node:fs';
import type { Progress } from '../../base/progress.js';
import { findBundledPython } from '../../binary/bundled-python.js';
import { PACK_SUFFIX } from '../../plan/wheels/packs.js';
import { Mode, type Member } from '../member.js';
import { groupByPart } from '../parts.js';
import type { Shipment } from '../shipment.js';
import { compilePacks, type Compiler } from './compiler.js';
import { namesInPack } from './pack-index.js';
import { orderPacks, usePacks } from './uncompiled.js';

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
  const keys = uncompiledIn(shipment, compiler).map(({ name }) => name);
  const plans = binaries.map(({ plan }) => plan);
  const orders = orderPacks({ tree, keys, plans, bundled }, compiler.magic);
  const packs = await compilePacks(compiler, orders, scratch, progress);
  for (const [name, file] of packs)
    shipment.runfiles.push({ name, mode: Mode.file, content: { file }, size: statSync(file).size });
  for (const { index, program, plan } of binaries) {
    const hasOwnPython = (bundled[index] ?? own)?.prefix === own?.prefix;
    usePacks(program.tree, plan, [...packs.keys()], hasOwnPython);
  }
}

/** Where the build has compiled a wheel, it has also chosen what is not worth compiling. */
function uncompiledIn({ tree, runfiles, parts }: Shipment, { magic }: Compiler): Member[] {
  const isPack = ({ name }: Member): boolean =>
    name.endsWith(PACK_SUFFIX) && namesInPack(tree, name, magic).length > 0;
  return [...groupByPart(runfiles, parts)].flatMap(([part, members]) =>
    part?.kind === 'wheel' && members.some(isPack) ? [] : members,
  );
}
