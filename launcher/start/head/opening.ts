import BEGIN from './begin.sh';
import FAIL from './messages.sh';
import SWITCHES from './switches.sh';

/** The shell with which every head starts. It defines `_pl_fail`. */
export const OPENING = BEGIN + FAIL + SWITCHES;
