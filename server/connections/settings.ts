import { z } from 'zod';
import { optionalText, section } from '../settings/fields.ts';

const connection = z.preprocess(
  (given) => (typeof given === 'string' ? { ConnectionString: given } : given),
  section({ ProviderName: optionalText, ConnectionString: optionalText }),
);

export type ConnectionSettings = z.output<typeof connection>;

export const NO_CONNECTION_SETTINGS: ConnectionSettings = connection.parse({});

export const CONNECTION_KEYS = {
  ConnectionStrings: z.record(z.string(), connection, { error: 'must be an object' }).default({}),
};
