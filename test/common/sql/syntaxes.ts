import type { SqlSyntax } from '../../../common/sql/scanner.ts';

const NONE: SqlSyntax = {
  backslashEscapes: false,
  dollarQuotes: false,
  nestedComments: false,
  hashComments: false,
  backtickNames: false,
  bracketNames: false,
  doubleQuotedStrings: false,
};

export const POSTGRES: SqlSyntax = { ...NONE, dollarQuotes: true, nestedComments: true };
export const MYSQL: SqlSyntax = {
  ...NONE,
  backslashEscapes: true,
  hashComments: true,
  backtickNames: true,
  doubleQuotedStrings: true,
};
export const SQLITE: SqlSyntax = { ...NONE, backtickNames: true, bracketNames: true };
export const SYNTAXES = [POSTGRES, MYSQL, SQLITE];
