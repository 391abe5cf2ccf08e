/** The kinds of value in appsettings.json. As in .NET, keys and choices ignore case, and text may stand for any value. */
import { z } from 'zod';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function spelling(given: string, known: readonly string[]): string {
  return known.find((name) => name.toLowerCase() === given.toLowerCase()) ?? given;
}

/** An object whose keys are known. What is left out takes its default, and so does a null that means nothing else. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const keys = Object.keys(shape);
  const isStated = ([key, value]: [string, unknown]): boolean =>
    value !== null || !keys.includes(key) || z.safeParse(shape[key] ?? z.null(), null).success;
  const respell = (given: unknown): unknown => {
    if (!isObject(given)) return given ?? {};
    const entries = Object.entries(given).map(([key, value]): [string, unknown] => [spelling(key, keys), value]);
    return Object.fromEntries(entries.filter(isStated));
  };
  return z.preprocess(respell, z.strictObject(shape, { error: 'must be an object' })).prefault({});
}

export function flag(fallback: boolean): z.ZodType<boolean> {
  const read = (given: unknown): unknown =>
    typeof given === 'string' && /^(?:true|false)$/i.test(given) ? /^t/i.test(given) : (given ?? fallback);
  return z.preprocess(read, z.boolean({ error: 'must be true or false' })).default(fallback);
}

export function wholeNumber(least = 0, most = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  const error = `must be a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ' up'}`;
  const read = (given: unknown): unknown => (typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given);
  return z.preprocess(read, z.int({ error }).min(least, { error }).max(most, { error }));
}

export const text = z.string({ error: 'must be text in quotes' });

export const optionalText = text.nullable().default(null);

export function list<Item>(item: z.ZodType<Item>): z.ZodArray<z.ZodType<Item>> {
  return z.array(item, { error: 'must be a list' });
}

export function texts(fallback: string[] = []): z.ZodType<string[]> {
  return z.preprocess((given) => given ?? fallback, list(text)).default(fallback);
}

export function choice<const Name extends string>(names: readonly [Name, ...Name[]]): z.ZodType<Name> {
  const respell = (given: unknown): unknown => (typeof given === 'string' ? spelling(given, names) : given);
  return z.preprocess(respell, z.enum(names, { error: `must be one of ${names.join(', ')}` }));
}

export function textOr(fallback: string): z.ZodType<string> {
  return z.preprocess((given) => given ?? fallback, text).default(fallback);
}

/** An object whose keys the user chooses. */
export function named<Item>(
  item: z.ZodType<Item>,
  fallback: Record<string, Item> = {},
): z.ZodType<Record<string, Item>> {
  const entries = z.record(z.string(), item, { error: 'must be an object' });
  return z.preprocess((given) => given ?? fallback, entries).default(fallback);
}

/** A setting with several forms. Unlike a union, it reports just the faults of the form that was meant. */
export function byForm<Form extends z.ZodType>(formOf: (given: unknown) => Form): z.ZodType<z.output<Form>> {
  return z
    .unknown()
    .transform((given, context) => {
      const result = formOf(given).safeParse(given);
      for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
      return result.success ? result.data : z.NEVER;
    })
    .prefault(null);
}
