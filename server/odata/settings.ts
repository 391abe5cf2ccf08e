import { z } from 'zod';
import { odataScheme } from '../auth/settings.ts';
import { duration } from '../settings/duration.ts';
import { flag, optionalText, section, text, wholeNumber } from '../settings/fields.ts';

const scheme = odataScheme.nullable().default(null);

/** The keys of one connection that make it a service. */
export const ODATA_CONNECTION_KEYS = {
  OData: flag(false).nullable().default(null),
  Auth: scheme,
  SignIn: optionalText,
  AuthContextParams: optionalText,
  RoleUsers: z
    .record(z.string(), section({ Username: text, Password: optionalText }), { error: 'must be an object' })
    .nullable()
    .default(null),
};

export const ODATA_KEYS = {
  ODataDB: section({
    Auth: scheme,
    AccessTokenExpirationInMinutes: wholeNumber(1, 1440).default(10),
    MaxPageSize: wholeNumber(1, 100_000).default(1000),
    RequestTimeout: duration.default(60_000),
    MaxConnections: wholeNumber(1, 1000).default(20),
    MaxConnectionsPerUser: wholeNumber(1, 1000).default(4),
  }),
};
