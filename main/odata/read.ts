import { ChunkBuilder } from '../../common/chunk.ts';
import type { Description } from '../../common/description.ts';
import { cancelled, DbeditError } from '../../common/errors.ts';
import { controlOf, fieldOf, type Json } from '../json.ts';
import type { LoadSink } from '../query/sink.ts';
import { shownUrl, webUrl } from '../web/address.ts';
import type { Client } from './client.ts';
import { rowsPath } from './paths.ts';
import type { Resource } from './resources.ts';
import { valueIn } from './values.ts';

/** Asked of a service that would send everything at once. */
const PAGE_ROWS = 5000;
const MOST_EMPTY_PAGES = 1000;

/** A page is asked for only once the one before it has been taken. */
async function* pagesOf(
  client: Client,
  { many, scalar, description: { name } }: Resource,
  path: string,
  signal?: AbortSignal,
): AsyncGenerator<Json[]> {
  const seen = new Set<string>();
  let empty = 0;
  for (let url = client.url(path); ; ) {
    seen.add(url);
    const response = await client.get(url, signal, [['Prefer', `odata.maxpagesize=${PAGE_ROWS}`]]);
    if (response.status === 204) return;
    const page = client.objectIn(response);
    const value = fieldOf(page, 'value');
    if (!many) return yield [scalar && value !== undefined ? value : page];
    if (!Array.isArray(value)) throw new DbeditError('invalid', `${shownUrl(url)} did not answer with a list of rows.`);
    yield value;
    const link = controlOf(page, 'nextLink');
    if (link === undefined) return;
    const context = controlOf(page, 'context') ?? '';
    const isRelative = !link.startsWith('?') && URL.canParse(context, response.url);
    const next = webUrl(link, isRelative ? new URL(context, response.url) : response.url);
    next.username = next.password = '';
    url = next.href;
    empty = value.length === 0 ? empty + 1 : 0;
    if (seen.has(url) || empty > MOST_EMPTY_PAGES)
      throw new DbeditError('invalid', `The service’s pages of ${name} never come to an end.`);
  }
}

export async function readRows(
  client: Client,
  resource: Resource,
  description: Description,
  sink: LoadSink,
  signal?: AbortSignal,
): Promise<void> {
  const pages = pagesOf(client, resource, rowsPath(resource, description.parameters), signal);
  const properties = [...resource.properties.values()];
  const builder = new ChunkBuilder();
  // A refusal comes before anything is shown or printed.
  let page = await pages.next();
  sink.describe(description);
  for (; !page.done; page = await pages.next()) {
    for (const entity of page.value) {
      const chunk = builder.add(properties.map((property) => valueIn(entity, property) ?? null));
      if (chunk) await sink.chunk(chunk);
      if (signal?.aborted) throw cancelled();
    }
    // The next page may be slow to come.
    const rest = builder.flush();
    if (rest) await sink.chunk(rest);
  }
}
