/** Which values are likely to be secrets, by their names. */
import { isSecretName } from '../../common/web/url.ts';
import type { Field } from './endpoint.ts';

const ALSO_UNLOGGED = /hash|key$|headers/i;
const JSON_NAME = /"([\w .-]{1,100})\\*"+\s*:/g;

function namesSecret(name: string): boolean {
  return isSecretName(name) || /pass|pin$|(?:^|_)pw$/i.test(name);
}

/** Also a composite that has such a field. */
export function isSecret({ name, wireName, type }: Field): boolean {
  return namesSecret(name) || namesSecret(wireName) || ((type.element ?? type).fields ?? []).some(isSecret);
}

/** Also JSON that has such a member, at any depth. */
export function isUnfitForLog(parameter: Field, text: string): boolean {
  if (isSecret(parameter) || ALSO_UNLOGGED.test(parameter.name)) return true;
  return [...text.matchAll(JSON_NAME)].some(([, name = '']) => namesSecret(name) || ALSO_UNLOGGED.test(name));
}
