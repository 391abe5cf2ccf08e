import type { Catalog, Parameter } from '../../common/catalog.ts';
import type { ChangeSet, Preview, SaveResult } from '../../common/changes.ts';
import type { Profile } from '../../common/connection.ts';
import type { Description } from '../../common/description.ts';
import type { Query } from '../../common/query.ts';
import type { LoadRequest } from '../query/load.ts';
import type { LoadSink } from '../query/sink.ts';
import type { SaveOptions } from '../save/options.ts';

/** A connection that is no SQL database. It is never asked for a SQL source. */
export interface Service {
  readonly profile: Profile;
  /** What is at the other end, to follow “Connected to”. */
  readonly server: string;
  /** `fresh` drops whatever was remembered. */
  catalog(fresh?: boolean): Promise<Catalog>;
  describe(query: Query, signal?: AbortSignal): Promise<Description>;
  /** Known without loading, and so even when that fails. */
  parameters(query: Query): Promise<Parameter[]>;
  load(request: LoadRequest, sink: LoadSink, signal?: AbortSignal): Promise<void>;
  preview(sets: ChangeSet[], signal?: AbortSignal): Promise<Preview>;
  save(sets: ChangeSet[], options?: SaveOptions): Promise<SaveResult>;
  close(): Promise<void>;
}
