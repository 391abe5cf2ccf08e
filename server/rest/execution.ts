/** The innermost stage: the endpoint's SQL. */
import type { OutgoingHttpHeaders } from 'node:http';
import type { Cells, Publisher } from '../../main/db/publisher.ts';
import type { Site } from '../site.ts';
import type { Conduct } from './annotations/conduct.ts';
import { deliver, type Order } from './answers/delivery.ts';
import { failuresFor } from './answers/failures.ts';
import { nothing, type Rendering, renderingOf } from './answers/renderers.ts';
import type { Shape } from './answers/shape.ts';
import type { TableFormats } from './answers/table-formats.ts';
import type { Call, Handler, Table } from './feature.ts';
import { type Operation, type Statement, type Values, valueFor } from './operation.ts';
import { isSecret, isUnfitForLog } from './secrets.ts';

export interface Plan {
  operation: Operation;
  conduct: Conduct;
  shapes: Shape[];
  formats?: TableFormats;
}

export interface Execution {
  answer: Handler;
  rows(call: Call): Promise<Table>;
}

const LONGEST_LOGGED_VALUE = 200;

/** A parameter's value cannot start a header of its own. */
function headerText(text: string): string {
  return text.replace(/[^ -~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}

function headersOf({ headers }: Conduct, values: Values): OutgoingHttpHeaders | undefined {
  if (headers.length === 0) return undefined;
  const filled: Record<string, string | string[]> = {};
  for (const [name, template] of headers) {
    const [earlier, value] = [filled[name], headerText(template.fill(values))];
    filled[name] = earlier === undefined || name === 'content-type' ? value : [earlier, value].flat();
  }
  return filled;
}

export function executionOf(site: Site, publisher: Publisher, plan: Plan, sensitive: boolean): Execution {
  const { operation, conduct, shapes, formats } = plan;
  const { LogCommands, LogCommandParameters, LogConnectionNoticeEvents } = site.settings.NpgsqlRest;
  const { label } = operation.subject;
  const failures = failuresFor(site, label, sensitive || operation.inputs.some(isSecret), conduct.errorPolicy);
  const usual = renderingOf(shapes, conduct);
  const isSet =
    !conduct.void && shapes.some(({ key, columns, quantity }) => key !== null && columns && quantity === 'many');
  const notice =
    LogConnectionNoticeEvents && !sensitive ? (message: string) => site.log.info(`${label}: ${message}`) : undefined;

  const logCommand = (statements: Statement[], values: Values): void => {
    const used = LogCommandParameters ? [...new Set(statements.flatMap(({ uses }) => uses))] : [];
    const shown = used.map((input) => {
      const text = valueFor(input, values)?.slice(0, LONGEST_LOGGED_VALUE) ?? null;
      const value = sensitive || isUnfitForLog(input, text ?? '') ? '***' : JSON.stringify(text);
      return `-- ${input.name} ${input.type.name} = ${value}`;
    });
    const sql = operation.summary ?? statements.map(({ text }) => text).join(';\n');
    site.log.info([`-- ${conduct.method} ${conduct.path}`, ...shown, sql].join('\n'));
  };

  const orderOf = ({ values, context, request }: Call, rendering: Rendering): Order => {
    const statements = operation.statements(values);
    if (LogCommands) logCommand(statements, values);
    const commands = statements.map(({ text, uses }) => ({
      text,
      values: uses.map((input) => valueFor(input, values)),
    }));
    const batch = { commands, context, atomic: operation.atomic };
    const { timeout } = conduct;
    return {
      publisher,
      batch,
      statements,
      rendering,
      headers: headersOf(conduct, values),
      isSet,
      timeout,
      failures,
      notice,
      request,
    };
  };

  return {
    async answer(call) {
      const order = orderOf(call, formats?.rendering(call.values) ?? usual);
      if (operation.strict && order.batch.commands[0]?.values.includes(null)) order.rendering = nothing;
      return deliver(order);
    },
    async rows(call) {
      const place = shapes.findIndex(({ key, columns }) => key !== null && columns);
      const shape = shapes[place];
      const rows: Cells[] = [];
      let at = 0;
      const row = (cells: Cells): void => {
        if (shape && at === place) rows.push(shape.spread(cells));
      };
      await deliver(orderOf(call, () => ({ headers: {}, row, complete: () => void at++ })));
      return { fields: shape?.fields ?? [], rows };
    },
  };
}
