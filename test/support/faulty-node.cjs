// Loaded into the launcher's Node: makes the Nth change to the disk a crash, or every change from
// the Nth on a full disk.
const fs = require('node:fs');

const [fault, step] = process.env.TEST_FAULT.split(':');
let steps = 0;

for (const name of ['mkdirSync', 'symlinkSync', 'writeFileSync', 'renameSync', 'futimesSync']) {
  const real = fs[name];
  fs[name] = (...parameters) => {
    if (++steps >= Number(step)) {
      if (fault === 'kill') process.kill(process.pid, 'SIGKILL');
      throw Object.assign(new Error('ENOSPC: no space left on device'), {
        code: 'ENOSPC',
        syscall: name,
      });
    }
    return real(...parameters);
  };
}
