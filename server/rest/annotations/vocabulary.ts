/** The names of annotations, NpgsqlRest's included, so that one without its `@` can be told from prose. */

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The usual name of each that this folder reads, and its other names. */
const OWN: Record<string, string> = {
  http: '',
  path: '',
  for: 'tags tag',
  enabled: '',
  disabled: '',
  internal: 'internal_only',
  param: 'parameter',
  define_param: '',
  request_param_type: 'param_type',
  body_parameter_name: 'body_param_name',
  query_null: 'query_string_null_handling query_null_handling query_string_null',
  response_null: 'response_null_handling',
  request_headers: 'request_headers_mode',
  request_headers_parameter_name: 'request_headers_param_name',
  timeout: 'command_timeout',
  error_code_policy: 'error_code_policy_name error_code',
  single: 'single_record single_result',
  nested: 'nested_json nested_composite',
  void: 'void_result',
  result: 'result_name',
  returns: '',
  skip: 'skip_result no_result',
  raw: 'raw_mode raw_results',
  separator: 'raw_separator',
  new_line: 'raw_new_line',
  columns: 'names column_names',
  table_format: '',
  excel_file_name: '',
  excel_sheet: '',
  header: '',
};

const USUAL = new Map(Object.entries(OWN).flatMap(([name, more]) => words(`${name} ${more}`).map((n) => [n, name])));

/** The usual name of one of our own; undefined for any other. */
export function ownName(name: string): string | undefined {
  return USUAL.get(name);
}

export const AUTHORIZE = words('authorize authorized requires_authorization');
export const ANONYMOUS = words('allow_anonymous anonymous allow_anon anon');

/** Without one of these, an endpoint would serve more people, or show or trust more, than its author meant. */
const RESTRICTING = [
  ...AUTHORIZE,
  ...words(`basic_auth basic_authentication basic_auth_command basic_authentication_command challenge_command
    login signin user_context user_parameters user_params sensitive security security_sensitive validate validation
    rate_limiter rate_limiter_policy rate_limiter_policy_name encrypt encrypted protect protected
    connection connection_name internal internal_only disabled`),
];

const OTHERS = words(`logout signout realm basic_auth_realm basic_authentication_realm cached cache_expires
  cache_expires_in cache_profile proxy reverse_proxy proxy_out openapi upload buffer buffer_rows retry retry_strategy
  retry_strategy_name decrypt decrypted unprotect unprotected sse sse_path sse_events_path sse_level sse_events_level
  sse_scope sse_events_scope sse_publish sse_events_publish sse_subscribe sse_events_subscribe mcp tsclient`);

const KNOWN = new Set([...USUAL.keys(), ...RESTRICTING, ...ANONYMOUS, ...OTHERS]);

export function isKnown(name: string): boolean {
  return KNOWN.has(name);
}

/** Those that take no text, so that a line which goes on is a sentence. */
export const FLAGS = new Set([
  ...ANONYMOUS,
  ...words(`login signin logout signout sensitive security internal single nested void skip raw columns names`),
]);

/** Whether at most `most` letters were added, dropped, changed or swapped. */
export function isNear(given: string, name: string, most = name.length > 6 ? 2 : 1): boolean {
  if (given === name) return true;
  if (most === 0 || Math.abs(given.length - name.length) > most) return false;
  let at = 0;
  while (given[at] === name[at]) at++;
  const rest = (a: number, b: number): boolean => isNear(given.slice(at + a), name.slice(at + b), most - 1);
  const swapped = given[at] === name[at + 1] && given[at + 1] === name[at];
  return rest(1, 1) || rest(1, 0) || rest(0, 1) || (swapped && rest(2, 2));
}

const ABOUT_ACCESS =
  /auth(?!ors?$)|role|permi|privat|restrict|secur|admin|deny|forbid|requires?(?:_|$)|(?:^|_)only|policy/;

/** Also true for a name that is only like such a one. */
export function restricts(name: string): boolean {
  if (KNOWN.has(name)) return RESTRICTING.includes(name);
  return ABOUT_ACCESS.test(name) || RESTRICTING.some((known) => isNear(name, known));
}

/** For a line without its `@`, where ordinary words such as `authorizes` and `interval` must stay prose. */
export function isMisspeltRestriction(name: string, text: string): boolean {
  if (/^authori[sz](?:es|ing|ation)$/.test(name)) return false;
  const candidates = RESTRICTING.filter((known) => text === '' || known.includes('_') || AUTHORIZE.includes(known));
  return candidates.some((known) => known.length > 6 && isNear(name, known));
}
