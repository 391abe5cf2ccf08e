/** What a client is told when the database refuses. Only a message that a routine raised itself is passed on. */
import { DbeditError } from '../../../common/errors.ts';
import { Refusal } from '../../../main/db/publisher.ts';
import { Problem } from '../../problem.ts';
import type { Site } from '../../site.ts';
import { invalid, type Statement } from '../operation.ts';
import type { ErrorMapping } from '../settings.ts';

const mapping = (StatusCode: number, Title: string | null = null): ErrorMapping => ({
  StatusCode,
  Title,
  Details: null,
});

const USUAL: Record<string, ErrorMapping> = {
  '42501': mapping(403, 'Insufficient Privilege'),
  '57014': mapping(504, 'Cancelled'),
  P0001: mapping(400),
  P0004: mapping(400),
};

/** By SQLSTATE, or by its class. */
const TITLES: Record<string, string> = {
  '23502': 'A required value is missing',
  '23503': 'A related row is missing, or still refers to this one',
  '23505': 'A row with this key already exists',
  '23': 'A value breaks a rule of the database',
  '22001': 'A value is too long',
  '22003': 'A number is out of range',
  '40': 'The transaction clashed with another, and may be tried again',
};

/** Mistakes in the SQL itself, such as an unknown column, whose messages hold names and no values. */
const OF_DEFINITION = /^42(?:70[23]|725|804|883|P01)$/;

export interface Failures {
  of(error: unknown, statements: Statement[]): Problem;
  timedOut(started: boolean): Problem;
}

export function failuresFor({ settings, log }: Site, label: string, sensitive: boolean, policyName?: string): Failures {
  const { DefaultErrorCodePolicy, ErrorCodePolicies, TimeoutErrorMapping } = settings.ErrorHandlingOptions;
  const name = policyName ?? DefaultErrorCodePolicy;
  const policy = ErrorCodePolicies.find(({ Name }) => Name.toLowerCase() === name.toLowerCase());
  if (!policy && name.toLowerCase() !== 'default')
    throw invalid(`ErrorHandlingOptions.ErrorCodePolicies has no policy named “${name}”.`);
  const codes = { ...USUAL, ...policy?.ErrorCodes };

  const ofRefusal = ({ code, message, unreadable }: Refusal, statements: Statement[]): Problem => {
    const input = unreadable && statements[unreadable.command]?.uses[unreadable.value];
    if (input) return new Problem(400, undefined, { detail: `${input.wireName} is not a valid ${input.type.name}.` });
    const mapped = codes[code];
    if (!mapped || mapped.StatusCode >= 500 || code === '42501')
      log.error(`${label} failed with ${code}${sensitive && !OF_DEFINITION.test(code) ? '.' : `: ${message}`}`);
    if (mapped) return new Problem(mapped.StatusCode, mapped.Title ?? message, { detail: mapped.Details ?? code });
    return new Problem(500, TITLES[code] ?? TITLES[code.slice(0, 2)], { detail: code });
  };

  return {
    of(error, statements) {
      if (error instanceof Problem) return error;
      if (error instanceof Refusal) return ofRefusal(error, statements);
      log.error(`${label} failed: ${error instanceof Error ? error.message : String(error)}`);
      if (!(error instanceof DbeditError) || error.failure.code === 'invalid') return new Problem(500);
      const lost = 'The connection to the database was lost. A change may or may not have been made.';
      const detail =
        error.failure.code === 'disconnected' ? lost : 'The database cannot be reached. Try again in a moment.';
      return new Problem(503, undefined, { detail });
    },
    timedOut(started) {
      log.error(started ? `${label} timed out.` : `${label} found no free connection in time.`);
      if (!started) return new Problem(503, undefined, { detail: 'The database is busy. Try again in a moment.' });
      const { StatusCode, Title, Details } = TimeoutErrorMapping;
      return new Problem(StatusCode, Title ?? undefined, { detail: Details ?? undefined });
    },
  };
}
