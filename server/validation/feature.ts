import { DbeditError } from '../../common/errors.ts';
import { Problem } from '../problem.ts';
import { annotated } from '../rest/annotations/lookup.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import type { Feature } from '../rest/feature.ts';
import { parameterNamed } from '../rest/parameter-named.ts';
import type { Site } from '../site.ts';
import type { Rule } from './settings.ts';

const ANNOTATIONS = ['validate', 'validation'];

interface Check extends Rule {
  parameter: string;
}

function checksOf(endpoint: Endpoint, text: string, rules: Map<string, Rule>): Check[] {
  const [name = '', joint = '', ...ruleNames] = text.split(/[\s,]+/).filter(Boolean);
  if (joint.toLowerCase() !== 'using' || ruleNames.length === 0)
    throw new DbeditError('invalid', '@validate is written “@validate PARAMETER using RULE, RULE”.');
  const parameter = parameterNamed(endpoint.parameters, name);
  if (!parameter) throw new DbeditError('invalid', `@validate names ${name}, which is not one of its parameters.`);
  return ruleNames.map((ruleName) => {
    const rule = rules.get(ruleName.toLowerCase());
    if (!rule)
      throw new DbeditError('invalid', `@validate uses the rule ${ruleName}, which is not in ValidationOptions.Rules.`);
    const words = [parameter.name, parameter.wireName, ruleName];
    const message = rule.message.replace(/\{([0-2])\}/g, (_, at: string) => words[Number(at)] ?? '');
    return { ...rule, message, parameter: parameter.name };
  });
}

/**
 * What a client has `sent` is checked before sign-in, which may need the database. What the server has `supplied`,
 * such as a claim, exists only afterwards.
 */
export function validationFeature({ settings, log }: Site, subject: 'sent' | 'supplied'): Feature {
  const { Enabled, Rules } = settings.ValidationOptions;
  return {
    annotations: ANNOTATIONS,
    stage(endpoint) {
      const lines = annotated(endpoint, ANNOTATIONS);
      if (lines.length > 0 && !Enabled && subject === 'sent')
        log.warn(`${endpoint.label}: @validate has no effect, since ValidationOptions.Enabled is false.`);
      if (lines.length === 0 || !Enabled) return undefined;
      const all = lines.flatMap(({ text }) => checksOf(endpoint, text, Rules));
      return {
        wrap(next, stages) {
          const supplied = stages.flatMap((stage) => stage.supplies ?? []);
          const checks = all.filter(({ parameter }) => supplied.includes(parameter) === (subject === 'supplied'));
          if (checks.length === 0) return next;
          return async (call) => {
            const failed = checks.find(({ parameter, passes }) => !passes(call.values.get(parameter) ?? null));
            if (failed) throw new Problem(failed.status, failed.message);
            return next(call);
          };
        },
      };
    },
  };
}
