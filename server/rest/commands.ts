import type { Cells, DataField, Publisher } from '../../main/db/publisher.ts';
import type { Site } from '../site.ts';
import { DEFAULT_TIMEOUT_MS } from './annotations/conduct.ts';
import { deliver } from './answers/delivery.ts';
import { failuresFor } from './answers/failures.ts';
import type { RestServices } from './feature.ts';
import { numbered, parametersOf, piecesOf } from './sources/script.ts';

/** Runs the commands that the settings give. Their values may be passwords, so they count as sensitive. */
export function commandRunner(site: Site, publisher: Publisher): RestServices['command'] {
  const failures = failuresFor(site, 'A command of the settings', true);
  const timeout = site.settings.NpgsqlRest.CommandTimeout ?? DEFAULT_TIMEOUT_MS;
  const described = new Map<string, DataField[]>();
  return async (sql, given) => {
    const pieces = piecesOf(sql, publisher.syntax);
    const text = numbered(pieces);
    const values = parametersOf(pieces).map((name) => given[Number(name.slice(1)) - 1] ?? null);
    let fields = described.get(text);
    if (!fields) {
      const { columns } = await publisher.describe(text).catch((error) => {
        throw failuresFor(site, `The command “${sql}”`, false).of(error, []);
      });
      fields = columns ?? [];
      described.set(text, fields);
    }
    const rows: Cells[] = [];
    const rendering = () => ({ headers: {}, row: (cells: Cells) => void rows.push(cells) });
    const batch = { commands: [{ text, values }], atomic: false };
    await deliver({ publisher, batch, statements: [], rendering, isSet: false, timeout, failures });
    return { fields, rows };
  };
}
