/** The `SignIn` procedure of a connection. */
import type { ObjectName } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { DbeditError, hasCode, toFailure } from '../../common/errors.ts';
import { fieldNamed } from '../../common/names.ts';
import { valueText } from '../../common/values/value.ts';
import { parseObjectName } from '../../main/config/object-names.ts';
import type { Database } from '../../main/db/database.ts';
import { gather } from '../../main/db/results.ts';
import { type Callable, commandsOf, inputsOf } from '../../main/resolve/callable.ts';
import { Lookup } from '../../main/resolve/lookup.ts';
import { runCommands } from '../../main/resolve/run.ts';
import { Scope } from '../../main/resolve/scope.ts';
import { resolveReference } from '../../main/resolve/subject.ts';
import type { Credentials } from '../auth/sign-ins.ts';
import type { Service } from './service.ts';

/** What the procedure says of a user, or why it turns them away. */
export type Verdict = { role: string; fixed: Field[] } | { refused: string };

export const WRONG = 'The user name or the password is wrong.';

async function routineIn(lookup: Lookup, name: string): Promise<{ object: ObjectName; body: Callable }> {
  const reference = { ...parseObjectName(name), type: 'PROCEDURE', code: '' };
  const { object, body } = await resolveReference(lookup, reference, lookup.config.defaultSchema);
  if ((body.kind === 'routine' || body.kind === 'code') && inputsOf(body).length === 2) return { object, body };
  throw new DbeditError('invalid', `${name} must be a routine with two parameters: the user name and the password.`);
}

export function findSignIn(database: Database, name: string): Promise<ObjectName> {
  return database.use(async (session) => (await routineIn(await Lookup.of(database, session), name)).object);
}

/** Only one row with an empty `message` lets the user in. */
function verdictOf(rows: Field[][], vouched: string[]): Verdict {
  const [row, another] = rows;
  if (!row || another) return { refused: WRONG };
  const field = (name: string): Field => {
    const value = fieldNamed(row, name);
    if (value === undefined) throw new Error(`Its result has no column “${name}”.`);
    return [name, value];
  };
  const message = valueText(field('message')[1]);
  return message
    ? { refused: message }
    : { role: valueText(fieldNamed(row, 'role') ?? null) ?? '', fixed: vouched.map(field) };
}

export function askSignIn(database: Database, service: Service, { user, password }: Credentials, signal: AbortSignal) {
  const name = service.connection.settings.SignIn ?? '';
  return database.use(async (session): Promise<Verdict> => {
    try {
      const lookup = await Lookup.of(database, session.unlogged ?? session, true);
      const { object, body } = await routineIn(lookup, name);
      const given = inputsOf(body).map(({ name: input }, index): Field => [input, index === 0 ? user : password]);
      const commands = commandsOf(lookup.dialect, body, Scope.of(object).withFields('parameter', given));
      const { columns, rows } = await gather((sink) => runCommands(lookup, commands, 'commit', sink), 1);
      const records = rows.map((row) => columns.map((column, at): Field => [column.name, row[at] ?? null]));
      return verdictOf(records, service.vouched);
    } catch (error) {
      if (hasCode(error, 'value')) return { refused: WRONG };
      if (hasCode(error, 'cancelled', 'disconnected')) throw error;
      // A database's message may repeat what the routine was given.
      throw new DbeditError(
        'internal',
        `SignIn ${name} failed: ${toFailure(error).message.replaceAll(password, '***')}`,
      );
    }
  }, signal);
}
