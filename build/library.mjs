import { cpSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import ts from 'typescript';

/** pylaunch/runfiles, once for `import` and once for `require`, each with its types. */
export async function buildLibrary(folder) {
  const program = ts.createProgram(['runfiles/index.ts'], {
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    module: ts.ModuleKind.NodeNext,
    types: [],
    outDir: `${folder}/esm`,
  });
  program.emit();
  cpSync(`${folder}/esm`, `${folder}/cjs`, { recursive: true });
  for (const [format, type] of [
    ['esm', 'module'],
    ['cjs', 'commonjs'],
  ]) {
    const outfile = `${folder}/${format}/index.js`;
    await build({
      entryPoints: ['runfiles/index.ts'],
      outfile,
      format,
      bundle: true,
      platform: 'node',
      target: 'node20',
    });
    writeFileSync(`${folder}/${format}/package.json`, `${JSON.stringify({ type })}\n`);
  }
}
