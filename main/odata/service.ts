import type { ChangeSet } from '../../common/changes.ts';
import type { Profile, Secrets } from '../../common/connection.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Query } from '../../common/query.ts';
import type { Service } from '../services/service.ts';
import type { Outside } from '../sources/outside.ts';
import { Client } from './client.ts';
import { parametersOf } from './paths.ts';
import { readRows } from './read.ts';
import { objectsOf, type Resource, resourceOf } from './resources.ts';
import { previewEntities, saveEntities } from './save.ts';

/** Connects by reading `$metadata`, which is kept until the objects are refreshed. */
export async function odataService(profile: Profile, secrets: Secrets, { web }: Outside): Promise<Service> {
  const client = new Client(profile, secrets, web);
  const closing = new AbortController();
  const known = new Map<string, Resource>();
  let csdl = await client.metadata();

  const named = (name: string): Resource => {
    const resource = known.get(name) ?? resourceOf(csdl, name, profile.readOnly ?? false);
    known.set(name, resource);
    return resource;
  };
  const open = (query: Query): { resource: Resource; description: Description } => {
    if (query.source.kind !== 'object')
      throw new DbeditError('invalid', `${profile.name} has only entity sets and functions.`);
    const resource = named(query.source.name);
    return { resource, description: { ...resource.description, parameters: parametersOf(resource, query) } };
  };
  const targets = (sets: ChangeSet[]): Resource[] => sets.map(({ object }) => named(object.name));

  return {
    profile,
    server: `an OData ${csdl.version} service`,
    async catalog(fresh) {
      if (fresh) {
        csdl = await client.metadata();
        known.clear();
      }
      return { defaultSchema: null, schemas: [], otherDatabases: [], objects: objectsOf(csdl) };
    },
    describe: async (query) => structuredClone(open(query).description),
    parameters: async (query) => open(query).description.parameters,
    async load(request, sink, signal) {
      const { resource, description } = open(request);
      const stop = AbortSignal.any([closing.signal, ...(signal ? [signal] : [])]);
      await readRows(client, resource, structuredClone(description), sink, stop).catch((error: unknown) => {
        throw closing.signal.aborted
          ? new DbeditError('disconnected', 'The connection is closed. Connect again.')
          : error;
      });
    },
    preview: async (sets, signal) => previewEntities(client, sets, targets(sets), signal),
    async save(sets, options = {}) {
      try {
        return await saveEntities(client, sets, targets(sets), options);
      } catch (error) {
        if (!(error instanceof DbeditError)) throw error;
        return { status: 'refused', problems: [error.failure], written: [] };
      }
    },
    close: async () => closing.abort(),
  };
}
