import { z } from 'zod';
import type { Failure } from '../errors.ts';
import { type ListedSignIn, signInSchema, typedSecretsSchema } from './sign-in.ts';

const task = z.string();

export const WEB_INPUTS = {
  'web.signIns': z.object({}),
  /** Where it gives a link, the page opens that and calls `web.awaitSignIn` with the same task. */
  'web.signIn': z.object({ task, signIn: signInSchema, secrets: typedSecretsSchema, remember: z.boolean() }),
  'web.awaitSignIn': z.object({ task }),
  'web.signOut': z.object({ origin: z.string() }),
};

export interface WebOutputs {
  'web.signIns': { signIns: ListedSignIn[]; trouble: Failure | null };
  'web.signIn': { link: string | null };
  'web.awaitSignIn': undefined;
  'web.signOut': undefined;
}
