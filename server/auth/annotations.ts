import { has } from '../rest/annotations/lookup.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import type { AuthenticationOptions } from './settings.ts';

export const LOGIN = ['login', 'signin'];
export const LOGOUT = ['logout', 'signout'];

export function isLogin(endpoint: Endpoint, { LoginPath }: AuthenticationOptions): boolean {
  return has(endpoint, LOGIN) || endpoint.path.toLowerCase() === LoginPath?.toLowerCase();
}

export function isLogout(endpoint: Endpoint, { LogoutPath }: AuthenticationOptions): boolean {
  return has(endpoint, LOGOUT) || endpoint.path.toLowerCase() === LogoutPath?.toLowerCase();
}
