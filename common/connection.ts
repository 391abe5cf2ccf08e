import { z } from 'zod';

const port = z.number().int().min(1).max(65535);

/** Where a database is and how to reach it. It holds no secret, so it may go into a workbook. */
export const profileSchema = z.object({
  id: z.string().min(1),
  name: z.string(),
  engine: z.string(),
  file: z.string().optional(),
  /** A web service's root. */
  url: z.string().optional(),
  host: z.string().optional(),
  port: port.optional(),
  user: z.string().optional(),
  database: z.string().optional(),
  tls: z
    .object({
      /** `auto` is `off` for this computer and `verify` for any other. `no-verify` encrypts and trusts anyone. */
      mode: z.enum(['auto', 'verify', 'verify-ca', 'no-verify', 'off']),
      caFile: z.string().optional(),
      certFile: z.string().optional(),
      keyFile: z.string().optional(),
    })
    .optional(),
  ssh: z
    .object({ host: z.string(), port: port.optional(), user: z.string(), keyFile: z.string().optional() })
    .optional(),
  readOnly: z.boolean().optional(),
  color: z.enum(['red', 'orange', 'green', 'blue', 'purple']).optional(),
});
export type Profile = z.infer<typeof profileSchema>;

/** The connection of sheets that show a file or a URL. It is always there, and never saved. */
export const FILES_PROFILE: Profile = { id: 'files', engine: 'files', name: 'Files and web' };

export function isFiles(profile: Profile): boolean {
  return profile.engine === FILES_PROFILE.engine;
}

export function speaksSql(profile: Profile): boolean {
  return !isFiles(profile) && profile.url === undefined;
}

export const secretsSchema = z.object({
  password: z.string().optional(),
  /** The SSH user's password, or the key file's passphrase. */
  sshPassword: z.string().optional(),
});
export type Secrets = z.infer<typeof secretsSchema>;

export interface EngineInfo {
  id: string;
  label: string;
  /** Null for an engine that opens files. */
  defaultPort: number | null;
  /** The URL schemes that name it, the usual one first. */
  schemes: string[];
  /** A URL says where it is, in place of a host, a port and a database. */
  usesUrl?: boolean;
}

export const ODATA: EngineInfo = {
  id: 'odata',
  label: 'OData v4',
  defaultPort: 443,
  schemes: ['https', 'http'],
  usesUrl: true,
};

/** What a URL or a path names. */
export interface Address {
  profile: Profile;
  secrets: Secrets;
}
