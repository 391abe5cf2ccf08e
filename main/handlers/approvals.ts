import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import type { Profile } from '../../common/connection.ts';
import type { Failure } from '../../common/errors.ts';
import { loginOf } from '../connections/identity.ts';
import { JsonStore } from '../storage/json-store.ts';

const LIMIT = 5000;

const schema = z.object({
  /** The newest first. `database` and `text` are SHA-256 digests, since a text holds the values of cells. */
  approvals: z.array(z.object({ connection: z.string(), database: z.string(), text: z.string() })),
});

type Approval = z.infer<typeof schema>['approvals'][number];

/** The exact texts that the user has allowed, each for one connection while it points at one database. */
export class Approvals {
  readonly #store: JsonStore<z.infer<typeof schema>>;

  constructor(home: string) {
    const format = { id: 'dbedit-approvals', noun: 'approvals file', version: 1, schema };
    this.#store = new JsonStore(join(home, 'approvals.json'), format, { approvals: [] });
  }

  get trouble(): Failure | null {
    return this.#store.trouble;
  }

  has(profile: Profile, text: string): boolean {
    const wanted = approvalOf(profile, text);
    return this.#store.read().approvals.some((approval) => same(approval, wanted));
  }

  add(profile: Profile, text: string): void {
    const added = approvalOf(profile, text);
    this.#store.update(({ approvals }) => ({
      approvals: [added, ...approvals.filter((approval) => !same(approval, added))].slice(0, LIMIT),
    }));
  }
}

function approvalOf(profile: Profile, text: string): Approval {
  const database = JSON.stringify([loginOf(profile), profile.database ?? '']);
  return { connection: profile.id, database: digest(database), text: digest(text) };
}

function same(a: Approval, b: Approval): boolean {
  return a.connection === b.connection && a.database === b.database && a.text === b.text;
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
