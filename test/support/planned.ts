import { App, test as base } from './app.js';

/** For what only a binary with a plan does. */
export class PlannedApp extends App {
  isPlanned = true;
}

export const test = base.extend({ app: ({ directory }, use) => use(new PlannedApp(directory)) });
