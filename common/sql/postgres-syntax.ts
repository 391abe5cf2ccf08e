import type { SqlSyntax } from './scanner.ts';

/** Apart from its driver, since `dbedit openapi` reads such SQL with no database. */
export const POSTGRES_SYNTAX: SqlSyntax = {
  backslashEscapes: false,
  dollarQuotes: true,
  nestedComments: true,
  hashComments: false,
  backtickNames: false,
  bracketNames: false,
  doubleQuotedStrings: false,
};
