import type { Annotation, Endpoint } from '../rest/endpoint.ts';
import type { AuthenticationOptions } from './settings.ts';

export const LOGIN = ['login', 'signin'];
export const LOGOUT = ['logout', 'signout'];

export function annotated({ annotations }: Pick<Endpoint, 'annotations'>, names: readonly string[]): Annotation[] {
  return annotations.filter(({ name }) => names.includes(name));
}

export function has(endpoint: Pick<Endpoint, 'annotations'>, names: readonly string[]): boolean {
  return annotated(endpoint, names).length > 0;
}

export function isLogin(endpoint: Endpoint, { LoginPath }: AuthenticationOptions): boolean {
  return has(endpoint, LOGIN) || endpoint.path.toLowerCase() === LoginPath?.toLowerCase();
}

export function isLogout(endpoint: Endpoint, { LogoutPath }: AuthenticationOptions): boolean {
  return has(endpoint, LOGOUT) || endpoint.path.toLowerCase() === LogoutPath?.toLowerCase();
}
