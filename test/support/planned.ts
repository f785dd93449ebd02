import { App, test as base } from './app.js';

/** A binary that is built with a plan, on a machine with no Node. */
export class PlannedApp extends App {
  build(form = {}) {
    this.plan = `${this.binary}.launch.plan`;
    return super.build({ planned: true, ...form });
  }

  env(changes = {}) {
    return super.env({ PYLAUNCH_NODE: '/absent', ...changes });
  }

  /** The second launch may not run the writer either. */
  async printsWarm(wanted, options = {}) {
    const { stdout, stderr } = await this.run({
      ...options,
      file: '/bin/bash',
      args: ['-px', options.file ?? this.binary, ...(options.args ?? [])],
    });
    if (stdout !== wanted || stderr.includes('writer.main'))
      throw new Error(`not a warm launch that prints ${wanted}: ${stdout}\n${stderr.slice(-1500)}`);
  }
}

export const test = base.extend({ app: ({ folder }, use) => use(new PlannedApp(folder)) });
