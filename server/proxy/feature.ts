import { Readable, Transform } from 'node:stream';
import { DbeditError } from '../../common/errors.ts';
import { BASIC } from '../auth/basic.ts';
import { Problem } from '../problem.ts';
import { annotated, has } from '../rest/annotations/lookup.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import type { Answer, Call, Feature, Handler, RestServices, Stage } from '../rest/feature.ts';
import { parameterNamed } from '../rest/parameter-named.ts';
import type { Site } from '../site.ts';
import { forwarder } from './forward.ts';
import { decisiveHeaders, forbidsKeeping, HeaderRules } from './headers.ts';
import { Identities } from './identities.ts';
import { fetchResult, PARTS, partValue } from './result.ts';
import { PROXY_ANNOTATIONS, targetOf } from './target.ts';
import { Deadline, failureLine, type Outgoing, send, UpstreamFailure } from './upstream.ts';

/** Passed over, these would hand the client a result that was meant for an upstream. */
const OUTBOUND = ['proxy_out', 'forward_proxy'];

function statusOf({ isTimeout }: UpstreamFailure): number {
  return isTimeout ? 504 : 502;
}

/** No parameter is read from such a body, so those that `@cached` names cannot stand for it. */
function unreadBody({ parametersIn, bodyParameter }: Endpoint, { request: { body, headers } }: Call): string {
  const isRead = parametersIn === 'body' && /^[^;]*(?:json|urlencoded)/i.test(headers['content-type'] ?? '');
  return Buffer.isBuffer(body) && !isRead && bodyParameter === undefined ? body.toString('base64') : '';
}

/** The body, under a deadline that starts again with each chunk. */
function watched(source: Readable, deadline: Deadline, refusal: (error: unknown) => Error): Readable {
  const body = new Transform({
    transform(chunk, _encoding, done) {
      deadline.extend();
      done(null, chunk);
    },
  });
  const fail = (error: unknown): void => {
    if (!body.destroyed) body.destroy(refusal(deadline.explain(error, 'The upstream service’s answer broke off.')));
  };
  deadline.signal.addEventListener('abort', fail);
  // It may fail before anyone has begun to read it.
  body.on('error', () => {});
  body.on('close', () => {
    deadline.end();
    source.destroy();
  });
  return source.on('error', fail).pipe(body);
}

export function proxyFeature(site: Site, services: RestServices): Feature {
  const { settings, log } = site;
  const options = settings.NpgsqlRest.ProxyOptions;
  const identities = new Identities(site);
  const rules = new HeaderRules(options, identities);

  async function passThrough({ label }: Endpoint, outgoing: Outgoing, { request }: Call): Promise<Answer> {
    const deadline = new Deadline(options.DefaultTimeout, request.signal());
    const refusal = (error: unknown): Error => {
      if (!(error instanceof UpstreamFailure)) return error as Error;
      log.warn(failureLine(label, outgoing, error));
      return new Problem(statusOf(error), undefined, { detail: error.message });
    };
    const answer = await send(outgoing, request, services, deadline).catch((error: unknown) => {
      deadline.end();
      throw refusal(error);
    });
    const { status, body } = answer;
    const headers = rules.answer(answer.headers, outgoing.origin === null);
    if (settings.Cors.Enabled && headers.vary) headers.vary += ', Origin';
    const transient = answer.transient || forbidsKeeping(answer.headers);
    if (body instanceof Readable && status !== 204 && status !== 304) {
      deadline.extend();
      return { status, headers, transient, rows: answer.rows, body: watched(body, deadline, refusal) };
    }
    deadline.end();
    if (body instanceof Readable) body.resume();
    return { status, headers, transient, rows: answer.rows, body: body instanceof Readable ? null : body };
  }

  function stage(endpoint: Endpoint): Stage | undefined {
    if (has(endpoint, BASIC)) identities.addScheme('basic');
    const [outbound] = annotated(endpoint, OUTBOUND);
    if (outbound)
      throw new DbeditError(
        'invalid',
        `dbedit does not implement @${outbound.name}. Use @proxy, or an HTTP client type.`,
      );
    if (!has(endpoint, PROXY_ANNOTATIONS)) return undefined;
    if (!options.Enabled) throw new DbeditError('invalid', '@proxy needs NpgsqlRest.ProxyOptions.Enabled to be true.');
    const target = targetOf(endpoint, options.Host);
    const receivers = PARTS.flatMap((part) => {
      const parameter = parameterNamed(endpoint.parameters, options[`Response${part}Parameter`]);
      return parameter ? { part, parameter } : [];
    });
    const isTransform = receivers.length > 0;
    const isInternal = target.address.origin === null;

    const wrap = (next: Handler, stages: readonly Stage[]): Handler => {
      const forward = forwarder(site, { endpoint, stages, target, isTransform, rules, identities });
      if (!isTransform) return async (call) => passThrough(endpoint, forward(call), call);
      const fetching = {
        label: endpoint.label,
        timeoutMs: options.DefaultTimeout,
        mostBytes: options.MaxResponseBytes,
        statusOf,
      };
      return async (call) => {
        const result = await fetchResult(forward(call), call.request, services, log, fetching);
        for (const { part, parameter } of receivers)
          call.values.set(parameter.name, partValue(result, part, parameter.type));
        const answer = await next(call);
        return result.transient ? { ...answer, transient: true } : answer;
      };
    };
    return {
      wrap,
      supplies: receivers.map(({ parameter }) => parameter.name),
      // An endpoint of ours takes a body whole.
      relays: options.ForwardUploadContent && !isInternal ? 'streamed' : 'buffered',
      answer: isTransform ? undefined : 'relayed',
      varies: (call) => [
        call.request.method,
        decisiveHeaders(rules.request(call, isInternal, isTransform)),
        unreadBody(endpoint, call),
        // The inner endpoint may answer by the client's address.
        isInternal && call.request.ip,
      ],
    };
  }

  return { annotations: [...PROXY_ANNOTATIONS, ...OUTBOUND], stage };
}
