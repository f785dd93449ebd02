import BEGIN from './begin.sh';
import MESSAGES from './messages.sh';
import SWITCHES from './switches.sh';

/** The shell with which every head starts. It defines the functions of messages.sh. */
export const OPENING = BEGIN + MESSAGES + SWITCHES;
