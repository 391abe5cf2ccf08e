import type { SqlSyntax } from '../../../common/sql/scanner.ts';
import { NO_SYNTAX } from '../../../common/sql/scanner.ts';

export const POSTGRES: SqlSyntax = { ...NO_SYNTAX, dollarQuotes: true, nestedComments: true };
export const MYSQL: SqlSyntax = {
  ...NO_SYNTAX,
  backslashEscapes: true,
  hashComments: true,
  backtickNames: true,
  doubleQuotedStrings: true,
};
export const SQLITE: SqlSyntax = { ...NO_SYNTAX, backtickNames: true, bracketNames: true };
export const SYNTAXES = [POSTGRES, MYSQL, SQLITE];
