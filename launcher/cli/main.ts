import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { errnoOf } from '../../runfiles/errors.js';
import { COMMAND } from '../base/command-name.js';
import { toFailure } from '../base/errors.js';
import { reportError } from '../base/log.js';
import { refuseUndecodableCache } from './cache-path.js';
import { addCache } from './commands/cache.js';
import { addCheck } from './commands/check.js';
import { addExplain } from './commands/explain.js';
import { addLayers } from './commands/layers.js';
import { addPack } from './commands/pack.js';
import { addPins } from './commands/pins.js';
import { addPlan } from './commands/plan.js';
import { addPrepare } from './commands/prepare.js';
import { addRlocation } from './commands/rlocation.js';
import { addRun } from './commands/run.js';
import { addStub } from './commands/stub.js';
import { addVenv } from './commands/venv.js';
import { toUsageError } from './usage.js';

/** The build takes it from package.json. */
declare const PYLAUNCH_VERSION: string;

const COMMANDS = [
  addExplain,
  addCheck,
  addVenv,
  addPack,
  addLayers,
  addPrepare,
  addPins,
  addPlan,
  addStub,
  addRun,
  addRlocation,
  addCache,
];
const REPEATABLE = ['more', '_', '--', 'arguments', 'marker'];
const NAME_THE_CACHE = ['cache', 'explain', 'prepare'];
const NEVER_EMPTY = ['binary', 'dir', 'output', 'runfiles'];

process.stdout.on('error', (error) => {
  // A reader such as `head` has seen enough.
  if (errnoOf(error) === 'EPIPE') process.exit();
  reportError(error);
  process.exit(1);
});

const cli = yargs(hideBin(process.argv))
  .scriptName(COMMAND)
  .locale('en')
  .usage('$0 <command>\n\nSee, check and ship what a py_binary will do.')
  .parserConfiguration({
    'populate--': true,
    'parse-positional-numbers': false,
    'dot-notation': false,
  })
  .check((options) => {
    const mayRepeat = options._[0] === 'explain' ? REPEATABLE : [...REPEATABLE, 'import'];
    const repeated = Object.keys(options).find(
      (name) => Array.isArray(options[name]) && !mayRepeat.includes(name),
    );
    if (repeated !== undefined) return `--${repeated} is given more than once`;
    // As an unset shell variable leaves it. An empty directory name would mean the working
    // directory.
    const empty = NEVER_EMPTY.find((name) => options[name] === '');
    return empty === undefined || `the argument "${empty}" is empty`;
  })
  .middleware(({ _: [command] }) => {
    if (NAME_THE_CACHE.includes(String(command))) refuseUndecodableCache(process.env);
  });

try {
  await COMMANDS.reduce((all, add) => add(all), cli)
    .completion('completion', 'Print a completion script for bash or zsh')
    .example('$0 explain //app:tool', 'What will it import, and from where?')
    .example('$0 pack bazel-bin/app/tool -o tool.pyz', 'One file to deploy')
    .example('$0 completion >> ~/.bashrc', 'Tab completion')
    .epilogue('Exit status: 0 if all is fine, 1 for findings or failure, 2 for wrong usage.')
    .demandCommand(1, 'name a command')
    .strict()
    .recommendCommands()
    .version(PYLAUNCH_VERSION)
    .alias('help', 'h')
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .fail((message: string | null, error) => {
      throw message === null ? error : toUsageError(message, cli);
    })
    .parseAsync();
} catch (error) {
  reportError(error);
  process.exitCode = ['usage', 'bad-path'].includes(toFailure(error).code) ? 2 : 1;
}
