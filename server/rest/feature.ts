/** How sign-in, validation, caching and proxying take part in a request, each knowing nothing of the others. */
import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { DataField } from '../../main/db/publisher.ts';
import type { Endpoint } from './endpoint.ts';

export interface Identity {
  scheme: string;
  claims: Record<string, string | string[] | null>;
}

/** A request from the network, or from another endpoint. */
export interface Incoming {
  method: string;
  /** The path and the query string, as sent. */
  url: string;
  headers: IncomingHttpHeaders;
  /** A stream only if it is multipart, and a stage has asked for that. */
  body: Buffer | Readable | null;
  ip: string;
  /** `https`, also by way of a trusted proxy. */
  protocol: 'http' | 'https';
  /** How many internal calls lie behind it; 0 from the network. */
  depth: number;
  /** Where another endpoint relays its client's body: the parameters that the client may set by it. */
  offered?: readonly string[];
  /** Aborts when the client has gone. Made on first use, since most requests need none. */
  signal(): AbortSignal;
}

export interface Call {
  readonly request: Incoming;
  /** By the parameter's SQL name, as PostgreSQL's input text. One that is absent takes its default. */
  readonly values: Map<string, string | null>;
  /** Settings that hold for this call's statements and no longer. */
  readonly context: Map<string, string>;
  /** Which of a stage's `suffixes` the path ended in. */
  readonly suffix?: string;
  identity: Identity | null;
}

export interface Answer {
  status: number;
  headers: OutgoingHttpHeaders;
  /** A short result is whole; a long one streams. */
  body: string | Buffer | Readable | null;
  /** The rows of a set so far; final once the body has ended. */
  rows?: () => number;
  /** It must not be cached, though it is a success: it may report an upstream's failure. */
  transient?: boolean;
}

/** Refuses by throwing a `Problem`. */
export type Handler = (call: Call) => Promise<Answer>;

export interface Access {
  signIn: boolean;
  /** Any one will do; none means any user. */
  roles: string[];
  /** It takes Basic authentication. */
  basic?: boolean;
}

/** One feature's part in one endpoint. */
export interface Stage {
  /** `stages` are all of the endpoint's. */
  wrap?(next: Handler, stages: readonly Stage[]): Handler;
  /** The SQL names of parameters that the server fills. What a client sends for them never arrives. */
  supplies?: string[];
  access?: Access;
  /** Its values stay out of the log. */
  sensitive?: boolean;
  /** The request may hold names that are no parameters, and a body that is not JSON. */
  relays?: 'buffered' | 'streamed';
  /** What it reads of a request, beyond the parameters and the user, that may change the answer. For cache keys. */
  varies?(call: Call): unknown;
  /** Further paths, under the endpoint's own, that go through the same stages. */
  suffixes?: string[];
  /** What it answers in place of the endpoint's own result. */
  answer?: 'login' | 'logout' | 'relayed';
}

export interface Feature {
  /** The names that it reads. One that no feature reads is reported at start. */
  readonly annotations: readonly string[];
  /** Throws a `DbeditError` for an annotation that is wrong, which is reported and leaves the endpoint closed. */
  stage(endpoint: Endpoint): Stage | undefined;
}

export interface Table {
  fields: DataField[];
  rows: (string | null)[][];
}

/** What features may ask of the REST service. */
export interface RestServices {
  /** Tells this database and login from any other. */
  readonly origin: string;
  /** Runs a command from the settings, passing as many of the values as it has `$n` for. */
  command(sql: string, values: (string | null)[]): Promise<Table>;
  /** Runs the endpoint's own SQL for its rows, in place of an answer. */
  rows(endpoint: Endpoint, call: Call): Promise<Table>;
  /** Calls an endpoint, internal ones too, through all its stages. A refusal comes back as an answer. */
  invoke(request: Incoming): Promise<Answer>;
}

/** An endpoint as it is served, for the OpenAPI document and the generated client. */
export interface Route {
  /** Without the parameters that the server fills. */
  endpoint: Endpoint;
  access: Access;
  internal: boolean;
  suffixes: string[];
  answer?: Stage['answer'];
}
