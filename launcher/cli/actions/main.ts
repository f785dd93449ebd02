// What Bazel's actions run. It is a bundle of its own, since the command takes longer to load.
import { readFileSync, writeFileSync } from 'node:fs';
import { LaunchError } from '../../base/errors.js';
import { reportError } from '../../base/log.js';
import { gatherFacts } from './facts.js';
import { planFromRequest } from './plan.js';

try {
  const [action, output = '', ...rest] = process.argv.slice(2);
  if (action !== 'facts' && action !== 'plan')
    throw new LaunchError('usage', `unknown action: ${action}`, 'only the rules run this file');
  const lines = readFileSync(rest.pop() ?? '', 'utf8').split('\n');
  const content =
    action === 'facts' ? JSON.stringify(gatherFacts(rest[0] ?? '', lines)) : planFromRequest(lines);
  writeFileSync(output, content);
} catch (error) {
  reportError(error);
  process.exitCode = 1;
}
