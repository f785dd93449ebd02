import { appendTo } from '../../base/groups.js';
import { canonicalVersion, compareVersions, parseVersion } from '../../base/version.js';
import { exactVersion } from '../../plan/wheels/metadata.js';
import { selectVersions } from '../../plan/wheels/versions.js';
import { findWheels, type Wheel } from '../../plan/wheels/wheels.js';
import type { Participant } from './participants.js';

export interface Offer {
  version: string;
  targets: string[];
}

/** A distribution of which the targets have several versions. */
export interface Disagreement {
  name: string;
  winner: Offer;
  losers: Offer[];
}

export interface SharedWheels {
  /** For each participant, the wheels that it supplies. No wheel comes from two participants. */
  supplied: Map<Participant, Wheel[]>;
  /** For each participant, all its wheels. */
  present: Map<Participant, Wheel[]>;
  disagreements: Disagreement[];
}

/** Each binary settles on its versions as at a launch. Between binaries, the newest wins. */
export function shareWheels(participants: Participant[]): SharedWheels {
  const present = new Map(participants.map((participant) => [participant, wheelsOf(participant)]));
  const offers = new Map<string, Map<string, Offer>>();
  const distinct = new Map<string, { participant: Participant; wheel: Wheel; offers: Offer[] }>();
  for (const [participant, all] of present) {
    const { tree, settings, label } = participant;
    for (const wheel of selectVersions(tree, all, settings.pins).wheels) {
      const identity = [wheel.runfilesPath, ...tree.list(wheel.runfilesPath).keys()].join('\0');
      const copy = distinct.get(identity) ?? {
        participant,
        wheel,
        offers: wheel.distributions.map((each) =>
          offerOf(offers, each.name, exactVersion(tree, each)),
        ),
      };
      distinct.set(identity, copy);
      for (const offer of copy.offers) offer.targets.push(label);
    }
  }
  const disagreements = [...offers].flatMap(([name, versions]) => {
    const [winner, ...losers] = [...versions.values()].sort(newestFirst);
    return winner && losers.length ? { name, winner, losers } : [];
  });
  const lost = new Set(disagreements.flatMap(({ losers }) => losers));
  const supplied = new Map<Participant, Wheel[]>();
  for (const copy of distinct.values()) {
    const hasLost = copy.offers.length > 0 && copy.offers.every((offer) => lost.has(offer));
    if (!hasLost) appendTo(supplied, copy.participant, copy.wheel);
  }
  return { supplied, present, disagreements };
}

/** With `venvs_site_packages`, only the build's own venv names the wheels. */
function wheelsOf({ tree, spec }: Participant): Wheel[] {
  const among = (imports: string[]): Wheel[] =>
    findWheels(tree, { ...spec, imports, builtVenv: undefined });
  const built = tree.list(spec.builtVenv?.sitePackages ?? '');
  if (![...built.keys()].some((name) => name.endsWith('.dist-info'))) return among(spec.imports);
  const symlinked = [...tree.list('').keys()]
    .map((repository) => `${repository}/site-packages`)
    .filter((runfilesPath) =>
      [...tree.list(runfilesPath).keys()].some(
        (name) => name.endsWith('.dist-info') && built.has(name),
      ),
    );
  return among([...spec.imports, ...symlinked]);
}

function offerOf(offers: Map<string, Map<string, Offer>>, name: string, version: string): Offer {
  const versions = offers.get(name) ?? new Map<string, Offer>();
  const offer = versions.get(canonicalVersion(version)) ?? { version, targets: [] };
  offers.set(name, versions.set(canonicalVersion(version), offer));
  return offer;
}

/** A version that cannot be read comes last. */
function newestFirst(one: Offer, other: Offer): number {
  const [first, second] = [parseVersion(one.version), parseVersion(other.version)];
  return first && second ? compareVersions(second, first) : Number(!first) - Number(!second);
}
