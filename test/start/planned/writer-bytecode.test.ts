import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { decodePlan, encodePlan } from '../../../launcher/binary/plans/encoding.js';
import { write } from '../../support/app.js';
import { PYTHONS } from '../../support/machine.js';
import { test } from '../../support/planned.js';

const KIND = 'writer-bytecode';

/** Makes the launcher say each module of the writer that it compiles. */
function reportCompiling(app) {
  const text = readFileSync(app.binary, 'utf8');
  const report = `if not fits: open("${app.root}/compiled", "a").write(name + " ")\n  exec(marshal`;
  write(app.binary, text.replace('exec(marshal', report), 0o555);
  return () => readFileSync(`${app.root}/compiled`, 'utf8').split(' ');
}

function changeRecord(app, change) {
  const records = decodePlan(readFileSync(app.plan));
  write(app.plan, encodePlan(records.map((each) => (each[0] === KIND ? change(each[2]) : each))));
}

test("a cold launch takes the writer's usual modules from the plan", async ({ app }) => {
  const compiled = reportCompiling(app.withDependency().build());
  await app.prints('ok');
  expect(compiled()).toContain('writer');
  expect(compiled()).not.toContain('writer.launch');
});

test("a cold launch takes the writer's usual modules from a runfile", async ({ app }) => {
  const compiled = reportCompiling(app.withDependency().build());
  changeRecord(app, (digits) => {
    write(`${app.runfiles}/_main/pack`, Buffer.from(digits, 'hex'));
    return [KIND, '_main/pack'];
  });
  await app.prints('ok');
  expect(compiled()).not.toContain('writer.launch');
});

test.for([
  ['is missing', () => [KIND, '_main/absent']],
  ['is cut short', (digits) => [KIND, '', digits.slice(0, 2000)]],
  ['is damaged', (digits) => [KIND, '', digits.replaceAll('6c61756e6368', '6c61756e6369')]],
])('a pack that %s is not used', async ([, change], { app }) => {
  const compiled = reportCompiling(app.withDependency().build());
  changeRecord(app, change);
  await app.prints('ok');
  expect(compiled()).toContain('writer.launch');
});

test.for(PYTHONS)('a plan with such a pack also serves %s', async (python, { app }) => {
  const plan = readFileSync(app.withDependency().build().plan);
  app.python = python;
  write(app.build().plan, plan);
  await app.prints('ok');
});
