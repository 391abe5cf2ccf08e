/** What a routine, a table's operation or a SQL file looks like over HTTP. */

export interface SqlType {
  /** As PostgreSQL writes it, such as `integer[]`. */
  name: string;
  /** How a plain value appears in JSON. */
  json: 'string' | 'number' | 'boolean' | 'json';
  element?: SqlType;
  fields?: Field[];
  /** Of an enum. */
  members?: string[];
  /** The comment on a composite type, which may make it an HTTP client type. */
  comment?: string;
}

export interface Field {
  name: string;
  /** In requests and answers. */
  wireName: string;
  type: SqlType;
}

export interface Parameter extends Field {
  optional: boolean;
}

export type Returns =
  | { kind: 'void' }
  /** The rows that one of several statements changed. */
  | { kind: 'count' }
  | { kind: 'value'; type: SqlType; many: boolean }
  | { kind: 'record'; fields: Field[]; many: boolean }
  | { kind: 'results'; results: { name: string; returns: Returns }[] };

/** A line of a comment: `@authorize admin` has the name `authorize`, in lower case, and the text `admin`. */
export interface Annotation {
  name: string;
  text: string;
}

export interface Endpoint {
  source: 'function' | 'procedure' | 'table' | 'view' | 'file';
  /** Null for a file. */
  schema: string | null;
  name: string;
  /** Names it in messages, such as `function public.get_user` or `sql/users.sql`. */
  label: string;
  /** Of a table or view, such as `insert_returning`. */
  operation?: string;
  method: string;
  /** With `{name}` for a parameter. */
  path: string;
  parametersIn: 'query' | 'body';
  parameters: Parameter[];
  /** The SQL name of the parameter that takes the whole body. */
  bodyParameter?: string;
  /** What stands for NULL in a query string. */
  queryNull?: 'Ignore' | 'EmptyString' | 'NullLiteral';
  returns: Returns;
  /** Where it is not the usual one for what is returned. */
  contentType?: string;
  /** A file's statements. */
  sql?: string;
  /** Those whose `for` scope includes this endpoint, in order. */
  annotations: Annotation[];
  /** Of an upsert: the annotations of the table's update, whose access a caller needs too. */
  updating?: Annotation[];
  /** The lines of the comment that are prose. */
  description: string;
}
