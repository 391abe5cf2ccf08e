import { createHash } from 'node:crypto';
import type { Endpoint, Parameter } from '../rest/endpoint.ts';
import type { Call, Stage } from '../rest/feature.ts';
import { isSecret } from '../rest/secrets.ts';

export interface Key {
  /** The endpoint and its key parameters: what an invalidation names. */
  question: string;
  /** A digest of all else that may decide the answer, the user above all. */
  asker: string;
}

export interface KeyPlan {
  /** Tells applications and databases apart. */
  scope: string;
  /** Tells one version of an endpoint from the next. */
  version: string;
  parameters: Parameter[];
  /** Names that are no parameters count too, and the body, since a proxy passes them on. */
  wholeRequest: boolean;
  /** A longer question is replaced by its digest. */
  longestPlain: number;
}

export function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

function wholeRequestOf({ request: { url, body } }: Call): unknown {
  const query = new URLSearchParams(url.replace(/^[^?]*/, ''));
  query.sort();
  return [query.toString(), Buffer.isBuffer(body) ? body.toString('base64') : ''];
}

export function keyMaker(plan: KeyPlan, endpoint: Endpoint, stages: readonly Stage[]): (call: Call) => Key {
  const supplied = stages.flatMap((stage) => stage.supplies ?? []);
  const isSensitive = stages.some((stage) => stage.sensitive);
  const hidden = plan.parameters.filter((one) => isSensitive || supplied.includes(one.name) || isSecret(one));
  const shown = plan.parameters.filter((one) => !hidden.includes(one));
  const start = `${plan.scope}:${endpoint.method} ${endpoint.path}:`;
  // A token that is passed as a parameter says who is asking, whether or not the key names it.
  const personal = [...supplied, ...endpoint.parameters.filter(isSecret).map(({ name }) => name)];
  return (call) => {
    // Left out, NULL and any text are three different things.
    const valuesOf = (names: string[]): (string | null | 0)[] =>
      names.map((name) => (call.values.has(name) ? (call.values.get(name) ?? null) : 0));
    let question = start + JSON.stringify(valuesOf(shown.map(({ name }) => name)));
    if (hidden.length > 0 || plan.wholeRequest)
      question += digest([start, valuesOf(hidden.map(({ name }) => name)), plan.wholeRequest && wholeRequestOf(call)]);
    return {
      question: question.length > plan.longestPlain ? digest(question) : question,
      asker: digest([
        plan.version,
        call.identity,
        [...call.context],
        valuesOf(personal),
        stages.map((stage) => stage.varies?.(call)),
        // An endpoint that calls itself must not wait for its own answer.
        call.request.depth,
      ]),
    };
  };
}
