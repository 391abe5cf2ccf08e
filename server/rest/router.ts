/** Finds the endpoint that a request means, among routes and among a function's overloads. */
import { Problem } from '../problem.ts';
import type { Binding } from './binding.ts';
import type { Answer, Call, Incoming } from './feature.ts';
import { joinPath } from './names.ts';
import { invalid } from './operation.ts';
import type { Served } from './served.ts';

export interface Target {
  method: string;
  /** Null for a parameter. */
  segments: (string | null)[];
  suffix?: string;
  overloads: Served[];
}

function segmentsOf(url: string): string[] {
  try {
    return (url.split('?', 1)[0] ?? '')
      .replace(/^\w+:\/\/[^/]*/, '')
      .replace(/\/$/, '')
      .split('/')
      .slice(1)
      .map(decodeURIComponent);
  } catch {
    throw new Problem(400, undefined, { detail: 'The path has a % that starts no escape.' });
  }
}

/** Overloads may share a route if the names that are sent can tell them apart. */
function canShare({ route: a }: Served, { route: b }: Served): boolean {
  const namesOf = ({ endpoint }: typeof a): string =>
    JSON.stringify(endpoint.parameters.map(({ wireName }) => wireName).sort());
  const [one, other] = [a.endpoint, b.endpoint];
  const isRoutine = [one, other].every(({ source }) => source === 'function' || source === 'procedure');
  return isRoutine && one.schema === other.schema && one.name === other.name && namesOf(a) !== namesOf(b);
}

function fits({ segments }: Target, given: string[]): boolean {
  return segments.length === given.length && segments.every((segment, at) => segment === null || segment === given[at]);
}

/** The methods that these have at a path. */
export function methodsAt(targets: Target[], url: string): string[] {
  const given = segmentsOf(url);
  return [...new Set(targets.filter((target) => fits(target, given)).map(({ method }) => method))].sort();
}

export function answer({ segments, suffix, overloads }: Target, request: Incoming): Promise<Answer> {
  const pathValues = segments.includes(null) ? segmentsOf(request.url).filter((_, at) => segments[at] === null) : [];
  const callWith = (values: Call['values']): Call => ({ request, values, context: new Map(), suffix, identity: null });
  let best: { served: Served; binding: Binding } | undefined;
  let refused: { served: Served; problem: Problem } | undefined;
  for (const served of overloads) {
    if (served.route.internal && request.depth === 0) continue;
    try {
      const binding = served.binder.bind(request, pathValues);
      if (!best || binding.distance < best.binding.distance) best = { served, binding };
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      if (!refused || refused.problem.status === 404) refused = { served, problem };
    }
  }
  if (best) return best.served.handler(callWith(best.binding.values));
  const refusal = (): Promise<Answer> => Promise.reject(refused?.problem ?? new Problem(404));
  return (refused?.served.refuse(refusal) ?? refusal)(callWith(new Map()));
}

export class Router {
  readonly #targets = new Map<string, Target>();

  get targets(): Target[] {
    return [...this.#targets.values()];
  }

  /** Throws, and adds nothing, if another endpoint has the route. */
  add(served: Served): void {
    const { method, path } = served.route.endpoint;
    const places = [undefined, ...served.route.suffixes].map((suffix) => {
      const whole = joinPath(path, suffix ?? '');
      const segments = whole
        .split('/')
        .filter(Boolean)
        .map((segment) => (segment.startsWith('{') ? null : segment));
      const key = JSON.stringify([method, segments]);
      const target = this.#targets.get(key) ?? { method, segments, suffix, overloads: [] };
      const rival = target.overloads.find((other) => target.suffix !== suffix || !canShare(other, served));
      if (rival)
        throw invalid(`${rival.endpoint.label} already has ${method} ${whole}. Give one of them another path.`);
      return { key, target };
    });
    for (const { key, target } of places)
      this.#targets.set(key, { ...target, overloads: [...target.overloads, served] });
  }

  /** For a call from another endpoint. `proxy/upstream.ts` counts and limits its depth. */
  async invoke(request: Incoming): Promise<Answer> {
    const given = segmentsOf(request.url);
    const rank = ({ segments }: Target): string => segments.map((segment) => (segment === null ? 1 : 0)).join('');
    const [target] = this.targets
      .filter((one) => one.method === request.method && fits(one, given))
      .sort((a, b) => rank(a).localeCompare(rank(b)));
    if (!target) throw new Problem(404);
    return answer(target, request);
  }
}
