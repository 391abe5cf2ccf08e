import type { Profile } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Outside, Service } from '../services/service.ts';

/** The connection of sheets that show a file or a URL. */
export function filesService(profile: Profile, _outside: Outside): Service {
  const refuse = (): Promise<never> => Promise.reject(new DbeditError('internal', 'Not built yet.'));
  return {
    profile,
    server: profile.name,
    catalog: async () => ({ defaultSchema: null, schemas: [], otherDatabases: [], objects: [] }),
    describe: refuse,
    parameters: async () => [],
    load: refuse,
    preview: refuse,
    save: refuse,
    close: async () => {},
  };
}
