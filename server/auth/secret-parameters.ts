import { DbeditError } from '../../common/errors.ts';
import { Problem } from '../problem.ts';
import { annotated, has } from '../rest/annotations/lookup.ts';
import type { Endpoint, Parameter } from '../rest/endpoint.ts';
import type { Feature } from '../rest/feature.ts';
import { parameterNamed } from '../rest/parameter-named.ts';
import { hashPassword } from './passwords.ts';
import type { SignIns } from './sign-ins.ts';

const SENSITIVE = ['sensitive', 'security', 'security_sensitive'];

/** Of each `@param TARGET is hash of SOURCE`. */
function hashedParameters(endpoint: Endpoint): { target: Parameter; source: Parameter }[] {
  return annotated(endpoint, ['param', 'parameter'])
    .filter(({ text }) => /\sis\s+hash\b/i.test(text))
    .map(({ text }) => {
      const [, targetName, sourceName] = /^(\S+)\s+is\s+hash\s+of\s+(\S+)$/i.exec(text.trim()) ?? [];
      const find = (given: string | undefined): Parameter => {
        if (given === undefined) throw new DbeditError('invalid', 'Write a hash as @param TARGET is hash of SOURCE.');
        const found = parameterNamed(endpoint.parameters, given);
        if (!found)
          throw new DbeditError('invalid', `@param ${text} names ${given}, which is not one of its parameters.`);
        return found;
      };
      const [target, source] = [find(targetName), find(sourceName)];
      if (target === source) throw new DbeditError('invalid', `@param ${text} needs two different parameters.`);
      return { target, source };
    });
}

/** Parameters that hold secrets: hashed ones, and those of a `@sensitive` endpoint. */
export function secretsFeature(signIns: SignIns): Feature {
  return {
    annotations: SENSITIVE,
    stage(endpoint) {
      const pairs = hashedParameters(endpoint);
      if (pairs.length === 0) return has(endpoint, SENSITIVE) ? { sensitive: true } : undefined;
      return {
        sensitive: true,
        supplies: pairs.map(({ target }) => target.name),
        wrap: (next) => async (call) => {
          signIns.requirePrivate(call.request);
          for (const { target, source } of pairs) {
            // A table's column that is left out stays as it is, and so does its hash.
            if (endpoint.operation !== undefined && !call.values.has(source.name)) continue;
            const password = call.values.get(source.name) ?? null;
            if (password === '') throw new Problem(400, undefined, { detail: `${source.wireName} must not be empty.` });
            call.values.set(target.name, password === null ? null : await hashPassword(password));
          }
          return next(call);
        },
      };
    },
  };
}
