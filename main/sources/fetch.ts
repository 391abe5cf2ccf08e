import { statSync } from 'node:fs';
import { DbeditError } from '../../common/errors.ts';
import type { Context } from '../../common/query.ts';
import type { OutsideRows } from '../../common/sources/outside.ts';
import type { ReadOptions } from '../../common/sources/read-options.ts';
import { locate } from './locate.ts';
import type { SourceBytes, SourceTable } from './read/table.ts';
import { type OutsideBody, parseUrl } from './template.ts';
import { demandApproval, outsideOf, type Requester } from './trust.ts';

export interface Wanted {
  type: OutsideBody['type'];
  address: string;
  read: ReadOptions;
  context?: Context;
}

export interface Fetched {
  /** The file's real path, or the URL. */
  address: string;
  table: SourceTable;
  /** What a web source sent. */
  pages?: SourceBytes[];
  mark?: string;
}

/** The one way from a sheet, a list or a save to a file or a site. Nothing is read or requested without approval. */
export async function fetchSource(requester: Requester, wanted: Wanted, signal?: AbortSignal): Promise<Fetched> {
  const { type, address, read, context } = wanted;
  const { fileBytes, readSource } = await import('./read/read.ts');
  if (type === 'http') {
    const mayVisit = ({ origin }: URL): void => demandApproval(requester, origin);
    mayVisit(parseUrl(address));
    const pages = await outsideOf(requester).web.pages({ url: address, signal, mayVisit });
    return { address, pages, table: await readSource(pages, read, signal) };
  }
  const path = locate(address, requester, context);
  demandApproval(requester, path);
  // A pipe would hold up the whole program until something wrote to it.
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
    throw new DbeditError('file', `${path} is not a file. Name one.`);
  return { address: path, table: await readSource([fileBytes(path)], read, signal) };
}

export function outsideRows({ address, table, mark }: Fetched): OutsideRows {
  return { address: address.replace(/^(https?:\/\/)[^/]*@/, '$1'), reading: table.reading, mark };
}
