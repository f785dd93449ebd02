import { writeFileSync } from 'node:fs';
import { pinSettings, type PinRequest } from '../locks/pin-settings.js';
import { ActionRequest } from '../read/request.js';

export function writePins(request: ActionRequest): string[] {
  const { text, warnings } = pinSettings(request.options<PinRequest>());
  writeFileSync(request.one('output'), text);
  return warnings;
}
