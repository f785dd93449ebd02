import { LAUNCH_SECTIONS, renderSections } from '../start/writer/sections.js';

/** This release's writer, for `askWriter`. A binary's own may be older, and answer no requests. */
export const WRITER = `\n${renderSections(LAUNCH_SECTIONS)}`;
