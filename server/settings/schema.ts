/** All of appsettings.json. Each folder of `server/` declares the keys that it reads. */
import type { z } from 'zod';
import { AUTH_KEYS, AUTH_REST_KEYS } from '../auth/settings.ts';
import { CACHE_KEYS } from '../cache/settings.ts';
import { CONNECTION_KEYS } from '../connections/settings.ts';
import { DESCRIBE_REST_KEYS } from '../describe/settings.ts';
import { HOST_KEYS } from '../host/settings.ts';
import { ODATA_KEYS } from '../odata/settings.ts';
import { PROXY_REST_KEYS } from '../proxy/settings.ts';
import { ERROR_KEYS, REST_KEYS } from '../rest/settings.ts';
import { VALIDATION_KEYS } from '../validation/settings.ts';
import { section } from './fields.ts';

export const settingsSchema = section({
  ...HOST_KEYS,
  ...CONNECTION_KEYS,
  ...AUTH_KEYS,
  ...ODATA_KEYS,
  ...CACHE_KEYS,
  ...VALIDATION_KEYS,
  ...ERROR_KEYS,
  NpgsqlRest: section({ ...REST_KEYS, ...AUTH_REST_KEYS, ...PROXY_REST_KEYS, ...DESCRIBE_REST_KEYS }),
});

export type Settings = z.output<typeof settingsSchema>;
