import type { Profile, Secrets } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Outside, Service } from '../services/service.ts';

export function odataService(_profile: Profile, _secrets: Secrets, _outside: Outside): Promise<Service> {
  throw new DbeditError('internal', 'Not built yet.');
}
