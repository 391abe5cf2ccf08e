import { z } from 'zod';

const connection = z.string();

export const SOURCE_INPUTS = {
  /** Tells what a path or URL is, and touches nothing but a file's first bytes. */
  'sources.identify': z.object({ text: z.string() }),
  /** Takes the `approval` of an `unapproved` failure, or of an address that the user has just given. */
  'sources.approve': z.object({ connection, approval: z.string() }),
};

export interface Identified {
  kind: 'data' | 'workbook' | 'database';
  /** A file's absolute path, or a whole URL. */
  address: string;
  approval: string;
}

export interface SourceOutputs {
  'sources.identify': Identified;
  'sources.approve': undefined;
}
