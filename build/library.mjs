import { cpSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import ts from 'typescript';

/** pylaunch/runfiles, once for `import` and once for `require`, each with its types. */
export async function buildLibrary(directory) {
  const program = ts.createProgram(['runfiles/index.ts'], {
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    module: ts.ModuleKind.NodeNext,
    types: [],
    outDir: `${directory}/esm`,
  });
  program.emit();
  cpSync(`${directory}/esm`, `${directory}/cjs`, { recursive: true });
  for (const [format, type] of [
    ['esm', 'module'],
    ['cjs', 'commonjs'],
  ]) {
    const outfile = `${directory}/${format}/index.js`;
    await build({
      entryPoints: ['runfiles/index.ts'],
      outfile,
      format,
      bundle: true,
      platform: 'node',
      target: 'node20',
    });
    writeFileSync(`${directory}/${format}/package.json`, `${JSON.stringify({ type })}\n`);
  }
}
