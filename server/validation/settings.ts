import { RE2JS } from 're2js';
import { z } from 'zod';
import { choice, flag, section, text, wholeNumber } from '../settings/fields.ts';

export interface Rule {
  passes(value: string | null): boolean;
  message: string;
  status: number;
}

const pattern = text.transform((source, context) => {
  try {
    return RE2JS.compile(source);
  } catch (error) {
    const advice = 'Patterns have RE2’s syntax, without lookarounds or back-references';
    context.addIssue({ code: 'custom', message: `cannot be used (${(error as Error).message}). ${advice}` });
    return z.NEVER;
  }
});

/** Counts characters as PostgreSQL's `length` does, and no further than it has to. */
function isLonger(value: string, length: number): boolean {
  return value.length > length && (value.length > 2 * length || [...value].length > length);
}

const rule = section({
  Type: choice(['NotNull', 'NotEmpty', 'Required', 'Regex', 'MinLength', 'MaxLength']),
  Pattern: pattern.nullish(),
  MinLength: wholeNumber().nullish(),
  MaxLength: wholeNumber().nullish(),
  Message: text.nullish(),
  StatusCode: wholeNumber(400, 599).nullish(),
}).transform(({ Type, Pattern, MinLength, MaxLength, Message, StatusCode }, context): Rule => {
  const tests: Record<typeof Type, Rule['passes'] | undefined> = {
    NotNull: (value) => value !== null,
    NotEmpty: (value) => value !== '',
    Required: (value) => Boolean(value),
    Regex: Pattern ? (value) => value !== null && value !== '' && Pattern.test(value) : undefined,
    MinLength: typeof MinLength === 'number' ? (value) => isLonger(value ?? '', MinLength - 1) : undefined,
    MaxLength: typeof MaxLength === 'number' ? (value) => !isLonger(value ?? '', MaxLength) : undefined,
  };
  const passes = tests[Type];
  if (passes) return { passes, message: Message ?? "Validation failed for parameter '{0}'", status: StatusCode ?? 400 };
  const path = [Type === 'Regex' ? 'Pattern' : Type];
  context.addIssue({ code: 'custom', path, message: `must be given for a rule of the type ${Type}` });
  return z.NEVER;
});

const BUILT_IN = {
  not_null: { Type: 'NotNull', Message: "Parameter '{0}' cannot be null" },
  not_empty: { Type: 'NotEmpty', Message: "Parameter '{0}' cannot be empty" },
  required: { Type: 'Required', Message: "Parameter '{0}' is required" },
  email: {
    Type: 'Regex',
    Pattern: '^[^@\\s]+@[^@\\s]+\\.[^@\\s]+$',
    Message: "Parameter '{0}' must be a valid email address",
  },
};

const named = z.record(z.string(), rule, { error: 'must be an object' });

/** By name in lower case. */
const rules = named
  .nullish()
  .transform(
    (own) =>
      new Map(
        [...Object.entries(named.parse(BUILT_IN)), ...Object.entries(own ?? {})].map(([name, one]) => [
          name.toLowerCase(),
          one,
        ]),
      ),
  )
  .prefault(null);

export const VALIDATION_KEYS = { ValidationOptions: section({ Enabled: flag(true), Rules: rules }) };
