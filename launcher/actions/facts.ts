import { writeFileSync } from 'node:fs';
import { ActionRequest, type Input } from '../read/request.js';
import { encodeFacts } from '../read/tree/facts.js';
import { renderListing } from './fetched.js';
import { gatherFacts } from './gather-facts.js';

/** Writes the facts of one target, and the listing of its fetched files if one is asked for. */
export function writeFacts(request: ActionRequest): string[] {
  const [kept, fetched] = [request.files('wheel'), request.files('fetched')];
  const { wheel, others, directories } = gatherFacts({
    wheel: [...kept, ...fetched],
    libraries: request.files('library'),
  });
  for (const listing of request.all('listing')) {
    const runfilesPathsOf = (files: Input[]): string[] =>
      files.map(([runfilesPath]) => runfilesPath);
    const places = { anchored: request.one('anchored'), homes: request.all('home') };
    const runfilesPaths = { kept: runfilesPathsOf(kept), fetched: runfilesPathsOf(fetched) };
    writeFileSync(listing, renderListing({ ...places, ...runfilesPaths }, wheel));
  }
  const facts = encodeFacts(request.one('label'), new Map([...others, ...wheel]), directories);
  writeFileSync(request.one('output'), facts);
  return [];
}
