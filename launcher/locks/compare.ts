import type { Locked } from './formats/contents.js';
import type { Lock } from './lock.js';
import { listSome } from './messages.js';
import { meets, pinsIn } from './syntax/specifier.js';

export interface Installed {
  name: string;
  version: string;
  repository: string;
}

/** The binary's distributions, by whether the lock gives them a version or a range. */
export interface Coverage {
  file: string;
  covered: string[];
  uncovered: string[];
}

export function compareWithLock(
  installed: Installed[],
  lock: Lock,
): { problems: string[]; coverage: Coverage } {
  const entriesOf = (name: string): Locked[] =>
    lock.packages.get(name)?.filter(({ specifier }) => specifier) ?? [];
  const names = [...new Set(installed.map(({ name }) => name))].sort();
  const covered = names.filter((name) => entriesOf(name).length);
  const uncovered = names.filter((name) => !entriesOf(name).length);
  const problems = installed.flatMap(({ name, version, repository }) => {
    const broken = findBroken(entriesOf(name), version);
    if (!broken) return lock.stranded.get(name) ?? [];
    return `${name} is ${version} from ${repository}, but ${broken.where} locks ${broken.specifier}`;
  });
  const misfit = lock.findMisfit();
  if (misfit) problems.unshift(misfit);
  if (!problems.length && uncovered.length && !covered.length)
    problems.push(describeNoCover(lock, uncovered));
  return { problems, coverage: { file: lock.file, covered, uncovered } };
}

/** Several pins are alternatives, as for two extras that exclude each other; ranges all hold. */
function findBroken(entries: Locked[], version: string): Locked | undefined {
  const isPin = ({ specifier }: Locked): boolean => pinsIn(specifier).length > 0;
  const isMet = ({ specifier }: Locked): boolean => meets(version, specifier);
  const meetsAPin = entries.some((entry) => isPin(entry) && isMet(entry));
  return entries.find((entry) => !isMet(entry) && !(meetsAPin && isPin(entry)));
}

function describeNoCover({ file, packages }: Lock, names: string[]): string {
  const elsewhere = names.filter((name) => packages.get(name)?.length === 0);
  const reason = elsewhere.length
    ? `has ${listSome(elsewhere)} only for another Python or system`
    : "gives no version for any of the binary's distributions";
  return `${file} ${reason}, so nothing was compared`;
}
