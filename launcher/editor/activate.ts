import { basename } from 'node:path';
import { call } from '../base/shell.js';
import { isAssignable } from '../start/command/command.js';
import ACTIVATE from './activate.sh';

export interface Activation {
  location: string;
  variables: Record<string, string>;
  /** The directories that go to the end of each variable. */
  appended: Record<string, string[]>;
}

export function renderActivate({ location, variables, appended }: Activation): string {
  // A prompt is expanded each time it is shown, so only plain characters may go into it.
  const prompt = basename(location).replace(/[^\w.-]/g, '_');
  return [
    '# Source this file to use the venv; `deactivate` undoes it.\n',
    ACTIVATE,
    ...Object.entries(variables)
      .filter(([name]) => isAssignable(name))
      .map(([name, value]) => call('_pl_set', name, value)),
    ...Object.entries(appended)
      .filter(([, directories]) => directories.length)
      .map(([name, directories]) => call('_pl_append', name, directories.join(':'))),
    call('_pl_enter', location, prompt),
  ].join('');
}
