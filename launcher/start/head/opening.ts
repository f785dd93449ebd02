import { assign } from '../../base/shell.js';
import { START_SHELL } from '../command/shell.js';
import BEGIN from './begin.sh';
import BEHIND_WRAPPER from './behind-wrapper.py';
import MESSAGES from './messages.sh';
import SWITCHES from './switches.sh';
import WRAPPER from './wrapper.sh';

/** The shell with which every head starts. It defines the functions of messages.sh. */
export const OPENING =
  BEGIN + MESSAGES + SWITCHES + assign({ behind_wrapper: BEHIND_WRAPPER }) + WRAPPER + START_SHELL;
