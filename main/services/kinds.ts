import { FILES_PROFILE, ODATA, type Profile, type Secrets } from '../../common/connection.ts';
import { Database, type DatabaseHost } from '../db/database.ts';
import type { Outside } from '../sources/outside.ts';
import type { Service } from './service.ts';

export type Connection = Database | Service;

/** Opens whatever the profile names. A service's code is loaded on first use. */
export async function connectTo(
  profile: Profile,
  secrets: Secrets,
  host: DatabaseHost & { outside: Outside },
): Promise<Connection> {
  switch (profile.engine) {
    case ODATA.id:
      return (await import('../odata/service.ts')).odataService(profile, secrets, host.outside);
    case FILES_PROFILE.engine:
      return (await import('../sources/files-service.ts')).filesService(profile, host.outside);
    default:
      return Database.open(profile, secrets, host);
  }
}
