// Usage: npm run release -- URL. See CONTRIBUTING.md.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { packModule } from './module-archive.mjs';

process.chdir(dirname(import.meta.dirname));
const { name, version, files } = JSON.parse(readFileSync('package.json', 'utf8'));
const moduleFile = readFileSync('MODULE.bazel', 'utf8');
const prefix = `${name}-${version}`;
const url = archiveUrl(process.argv.slice(2));
if (/^module\([^)]*\bversion = "(.*?)"/m.exec(moduleFile)?.[1] !== version)
  refuse(`MODULE.bazel does not have the version of package.json: ${version}`, 'make them equal');

const archive = await packModule(prefix, [...files, 'README.md', 'package.json']);
const integrity = `sha256-${createHash('sha256').update(archive).digest('base64')}`;
const entry = `release/registry/modules/${name}`;
rmSync('release', { recursive: true, force: true });
write(`release/${prefix}.tar.gz`, archive);
writeJson('release/registry/bazel_registry.json', { mirrors: [] });
writeJson(`${entry}/metadata.json`, { versions: [version], yanked_versions: {} });
writeJson(`${entry}/${version}/source.json`, { url, integrity, strip_prefix: prefix });
write(`${entry}/${version}/MODULE.bazel`, moduleFile);
write(`${entry}/${version}/presubmit.yml`, readFileSync('.bcr/presubmit.yml'));

console.log(`Serve release/${prefix}.tar.gz at ${url}

Users write in MODULE.bazel:

bazel_dep(name = "${name}", version = "${version}")
register_toolchains("@${name}//:toolchain")

If you serve release/registry too, they add to .bazelrc:

common --registry=URL_OF_THAT_DIRECTORY --registry=https://bcr.bazel.build

If not, they add to MODULE.bazel:

archive_override(
    module_name = "${name}",
    integrity = "${integrity}",
    strip_prefix = "${prefix}",
    urls = [${JSON.stringify(url)}],
)`);

/** Takes the archive's own URL, or that of its directory. */
function archiveUrl(args) {
  const hint = `npm run release -- URL, where ${prefix}.tar.gz will be served`;
  if (args.length !== 1) refuse('expected one URL', hint);
  if (!/^(https?|file):\/\//i.test(args[0]) || !URL.canParse(args[0]))
    refuse(`not an https, http or file URL: ${args[0]}`, hint);
  const parsed = new URL(args[0]);
  // Bazel tells the format by the name.
  if (/\.(zip|tar|xz|zst|bz2)$/.test(parsed.pathname))
    refuse(`the archive's name must end in .tar.gz: ${args[0]}`, hint);
  if (!/\.(tar\.gz|tgz)$/.test(parsed.pathname))
    parsed.pathname = parsed.pathname.replace(/\/*$/, `/${prefix}.tar.gz`);
  return parsed.href;
}

function refuse(message, hint) {
  console.error(`release: error: ${message}\nhint: ${hint}`);
  process.exit(1);
}

function writeJson(path, value) {
  write(path, `${JSON.stringify(value, null, 2)}\n`);
}

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
