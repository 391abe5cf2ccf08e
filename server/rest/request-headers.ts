import type { Settings } from '../settings/schema.ts';
import { textsOf } from './annotations/comment.ts';
import { chosen } from './annotations/conduct.ts';
import type { Stage } from './feature.ts';
import type { Operation } from './operation.ts';
import { parameterNamed } from './parameter-named.ts';

/** A routine has no use for these, and might store them. */
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie'];

/** Hands the request's headers to the SQL as JSON, in a setting or a parameter. */
export function requestHeadersStage(operation: Operation, options: Settings['NpgsqlRest']): Stage | undefined {
  const modes = { ignore: 'Ignore', context: 'Context', parameter: 'Parameter' };
  const mode = chosen(operation, 'request_headers', modes) ?? options.RequestHeadersMode;
  const wanted =
    textsOf(operation.comment, 'request_headers_parameter_name').at(-1) ?? options.RequestHeadersParameterName;
  const input = mode === 'Parameter' ? parameterNamed(operation.inputs, wanted) : undefined;
  if (mode !== 'Context' && !input) return undefined;
  return {
    supplies: input && [input.name],
    wrap: (next) => (call) => {
      const headers = Object.entries(call.request.headers).filter(([name]) => !CREDENTIALS.includes(name));
      const json = JSON.stringify(Object.fromEntries(headers));
      if (input) call.values.set(input.name, json);
      else call.context.set(options.RequestHeadersContextKey, json);
      return next(call);
    },
  };
}
