import type { SOURCE_INPUTS } from '../../common/sources/api.ts';
import type { Answers, Services } from '../calls.ts';

export function sourceCalls(_services: Services): Answers<keyof typeof SOURCE_INPUTS> {
  return {};
}
