import type { ObjectName } from '../../common/catalog.ts';
import { DbeditError } from '../../common/errors.ts';
import { type Connection, connectionsOf, DEFAULT_CONNECTION } from '../connections/connections.ts';
import type { Site } from '../site.ts';
import type { Owner } from './pool.ts';

export interface Service {
  connection: Connection;
  /** Null where nobody has to sign in. */
  scheme: 'Basic' | 'JWT' | null;
  /** The names of `AuthContextParams`. */
  vouched: string[];
  /** What `SignIn` names, once it has been found. */
  signInRoutine?: ObjectName;
}

export const SIGN_IN_ROLE = 'auth';

function misconfigured({ name }: Connection, message: string): DbeditError {
  return new DbeditError('invalid', `ConnectionStrings.${name}: ${message}`);
}

export function pathOfService({ name }: Connection): string {
  return `/odata/${encodeURIComponent(name)}/`;
}

/** The login for a role, or else the default one. Undefined where `RoleUsers` has neither. */
export function roleOwner(
  { name, profile, secrets, settings: { RoleUsers } }: Connection,
  role: string,
): Owner | undefined {
  if (!RoleUsers) return { service: name, profile, secrets };
  const entry = (wanted: string) => Object.entries(RoleUsers).find(([own]) => own.toLowerCase() === wanted)?.[1];
  const login = entry(role.toLowerCase()) ?? (role === SIGN_IN_ROLE ? undefined : entry('default'));
  const password = login?.Password ?? undefined;
  return login && { service: name, profile: { ...profile, user: login.Username }, secrets: { ...secrets, password } };
}

function serviceOf({ settings, log }: Site, connection: Connection): Service {
  const { Auth, SignIn, RoleUsers, AuthContextParams } = connection.settings;
  if (!SignIn && (RoleUsers || AuthContextParams))
    throw misconfigured(connection, `${RoleUsers ? 'RoleUsers' : 'AuthContextParams'} needs a SignIn procedure.`);
  if (SignIn && ((connection.asksLogin && !RoleUsers) || !roleOwner(connection, SIGN_IN_ROLE)))
    throw misconfigured(connection, 'RoleUsers needs the section “auth”, with the login that may call SignIn.');
  const stated = Auth ?? settings.ODataDB.Auth ?? (typeof settings.Auth === 'string' ? settings.Auth : null);
  const signsIn = Boolean(SignIn) || connection.asksLogin;
  const path = pathOfService(connection);
  if (stated && !signsIn)
    log.warn(
      `${path} asks for no sign-in in spite of Auth: its connection has no user and pass placeholders, and no SignIn.`,
    );
  if (connection.searchPath) log.warn(`${path} does not use the connection’s Search Path, but that of its login.`);
  const vouched = AuthContextParams?.split(/[\s,;]+/).filter(Boolean) ?? [];
  return { connection, scheme: signsIn ? (stated ?? 'Basic') : null, vouched };
}

/** The placeholders and SignIn serve nothing else, and neither lets anyone in without a password. */
function isAsked(site: Site, { name, settings, asksLogin }: Connection): boolean {
  return site.database && name === DEFAULT_CONNECTION
    ? site.odata || (settings.OData ?? Boolean(settings.SignIn))
    : (settings.OData ?? (asksLogin || Boolean(settings.SignIn) || (site.odata && !site.database)));
}

/** Only the connections that are asked for, since a service publishes every table. */
export function servicesOf(site: Site): Service[] {
  const connections = connectionsOf(site);
  if (site.odata && connections.length === 0)
    throw new DbeditError('invalid', '--odata needs a database. Name one, or add it to ConnectionStrings.');
  for (const connection of connections) {
    const { OData, Auth } = connection.settings;
    if (!isAsked(site, connection) && Auth && OData === null)
      site.log.warn(`ConnectionStrings.${connection.name} is no OData service. To make it one, give it "OData": true.`);
  }
  return connections.filter((connection) => isAsked(site, connection)).map((connection) => serviceOf(site, connection));
}
