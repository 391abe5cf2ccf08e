import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import type { SourceBytes } from '../sources/read/table.ts';
import { shownUrl } from './address.ts';
import type { WebResponse } from './exchange.ts';
import { megabytes, type WebLimits } from './limits.ts';
import { nextLink } from './next-page.ts';

const CHUNK = 2 ** 20;

function bytesOf({ url, headers, body }: WebResponse): SourceBytes {
  return {
    name: shownUrl(url),
    size: body.length,
    mediaType: headers['content-type'],
    async *open() {
      for (let at = 0; at < body.length; at += CHUNK) yield body.subarray(at, at + CHUNK);
    },
  };
}

/** `get` fetches the first page, and then the one that a page links to. */
export async function collectPages(
  source: string,
  limits: WebLimits,
  get: (after?: { url: string; link: string }) => Promise<WebResponse>,
): Promise<SourceBytes[]> {
  const refused = (why: string): DbeditError => new DbeditError('invalid', `The pages of ${source} ${why}`);
  const pages: SourceBytes[] = [];
  const seen = new Set<string>();
  let total = 0;
  for (let response = await get(); ; ) {
    const { url, body } = response;
    if (seen.has(url)) throw refused(`go round in a circle: page ${pages.length} leads back to an earlier one.`);
    seen.add(url);
    total += body.length;
    if (total > limits.bytes)
      throw refused(`are larger than the limit of ${megabytes(limits.bytes)}. Ask for fewer rows.`);
    pages.push(bytesOf(response));
    const link = nextLink(response);
    if (link === undefined) return pages;
    if (pages.length === limits.pages)
      throw refused(`are more than ${formatCount(limits.pages)}. Ask for larger pages or fewer rows.`);
    response = await get({ url, link });
  }
}
