import type { Problem } from '../../common/changes.ts';
import type { ErrorCode } from '../../common/errors.ts';
import { fieldOf, isObject, type Json, parseJson } from '../json.ts';
import { http } from '../web/node-http.ts';
import { type Answer, indexOf } from './batch.ts';
import type { Step } from './plan.ts';

const CODES: Partial<Record<number, ErrorCode>> = {
  400: 'value',
  401: 'denied',
  403: 'denied',
  405: 'denied',
  423: 'locked',
};

function stringOf(json: Json | undefined): string {
  return typeof json === 'string' ? json : '';
}

/** The term's alias is the service's own choice. */
function contentIdOf(error: Json | undefined): string | undefined {
  const name = isObject(error) ? Object.keys(error).find((key) => /^@.*\.ContentID$/.test(key)) : undefined;
  return name && stringOf(fieldOf(error, name));
}

/** What a change set's error says, by row and property where it names them. */
export function problemsOf(answer: Answer, steps: Step[], hide: (text: string) => string): Problem[] {
  const { status, body } = answer;
  const error = fieldOf(parseJson(body), 'error');
  const details = fieldOf(error, 'details');
  const listed = Array.isArray(details) ? details : [];
  // An error with no target of its own only sums up details that have one.
  const isSummary = !fieldOf(error, 'target') && listed.some((detail) => fieldOf(detail, 'target'));
  const whole = indexOf(contentIdOf(error)) ?? answer.index ?? (steps.length === 1 ? 0 : -1);
  const detail = hide(`${status} ${http.STATUS_CODES[status] ?? ''}\n${body}`)
    .slice(0, 2000)
    .trim();
  const problems = [...(isSummary ? [] : [error]), ...listed].map((one): Problem => {
    const row = steps[indexOf(contentIdOf(one)) ?? whole]?.row;
    const target = `/${stringOf(fieldOf(one, 'target'))}`;
    const [column] = [...(row?.table.columns.values() ?? [])]
      .filter(({ name }) => target.endsWith(`/${name}`))
      .sort((a, b) => b.name.length - a.name.length);
    const said = hide(stringOf(fieldOf(one, 'message')))
      .slice(0, 500)
      .trim()
      .replace(/\.$/, '');
    const reason = said || `${status} ${http.STATUS_CODES[status] ?? ''}`.trim();
    const named = column && !reason.startsWith(`${column.label} `) ? column.label : undefined;
    return {
      at: row?.at,
      code: CODES[status] ?? 'sql',
      message: `The service refused ${named ?? (row ? 'this change' : 'the save')}: ${reason}.`,
      columns: column && [column.name],
      detail: said ? undefined : detail,
    };
  });
  return [...new Map(problems.map((problem) => [JSON.stringify([problem.at, problem.message]), problem])).values()];
}
