import type { WEB_INPUTS } from '../../common/web/api.ts';
import type { Answers, Services } from '../calls.ts';

export function webCalls(_services: Services): Answers<keyof typeof WEB_INPUTS> {
  return {};
}
