import { sameObject } from '../../common/catalog.ts';
import { connectLabels } from '../../common/sheet/labels.ts';
import { connectionOf } from '../app/state.ts';
import { askList } from '../sheet/loading.ts';
import type { Sheet } from '../sheet/sheet.ts';

/** Known even where it could not be read, which is when its options are needed most. */
export function readsOutside({ connection, state: { source, data, failure } }: Sheet): boolean {
  if (source.kind === 'address' || data.description?.setup?.outside) return true;
  if (source.kind !== 'object')
    return source.kind === 'handler' && (source.read !== undefined || failure?.code === 'file');
  const type = connectionOf(connection)?.catalog?.objects.find((object) => sameObject(object, source))?.type;
  return type === 'http' || type === 'text';
}

/** A file that is missing or not allowed, or a site that fails, may be mended by another value in the bar. */
export async function offerParameters(sheet: Sheet): Promise<void> {
  const { source, bar, failure, parameters } = sheet.state;
  if (source.kind === 'sql' || bar.length > 0) return;
  if (!['file', 'unapproved', 'not-found', 'host', 'tls', 'sign-in'].includes(failure?.code ?? '')) return;
  const found = await sheet.host
    .api('query.parameters', { connection: sheet.connection, query: sheet.query })
    .catch(() => null);
  if (!found || sheet.state.parameters !== parameters || !sheet.state.failure) return;
  connectLabels(found, askList(sheet));
  sheet.set({ bar: found });
}
