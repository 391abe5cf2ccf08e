import { z } from 'zod';
import { ODATA_CONNECTION_KEYS } from '../odata/settings.ts';
import { optionalText, section } from '../settings/fields.ts';

const connection = z.preprocess(
  (given) => (typeof given === 'string' ? { ConnectionString: given } : given),
  section({ ProviderName: optionalText, ConnectionString: optionalText, ...ODATA_CONNECTION_KEYS }),
);

export type ConnectionSettings = z.output<typeof connection>;

export const NO_CONNECTION_SETTINGS: ConnectionSettings = connection.parse({});

export const CONNECTION_KEYS = {
  ConnectionStrings: z.record(z.string(), connection, { error: 'must be an object' }).default({}),
};
