import type { SqlSyntax } from './scanner.ts';
import { NO_SYNTAX } from './scanner.ts';

/** Apart from its driver, since `dbedit openapi` reads such SQL with no database. */
export const POSTGRES_SYNTAX: SqlSyntax = { ...NO_SYNTAX, dollarQuotes: true, nestedComments: true };
