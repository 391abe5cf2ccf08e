import type { IMPORT_INPUTS } from '../../common/import/api.ts';
import type { Answers, Services } from '../calls.ts';

export function importCalls(_services: Services): Answers<keyof typeof IMPORT_INPUTS> {
  return {};
}
