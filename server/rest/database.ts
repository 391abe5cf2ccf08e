import { engineOf } from '../../main/db/engines.ts';
import { openRoute } from '../../main/db/network/route.ts';
import type { Publisher } from '../../main/db/publisher.ts';
import { type Connection, connectionsOf } from '../connections/connections.ts';
import type { Site } from '../site.ts';
import { wireNameOf } from './names.ts';
import { invalid } from './operation.ts';

const POOL_SIZE = 20;

interface Opened {
  publisher: Publisher;
  connection: Connection;
}

/** Undefined for an engine that has no REST endpoints. */
async function open(site: Site, connection: Connection): Promise<Opened | undefined> {
  const { profile, secrets, poolSize = POOL_SIZE, searchPath } = connection;
  if (profile.url !== undefined) return undefined;
  const { info, load } = engineOf(profile.engine);
  const { publish } = await load();
  if (!publish) return undefined;
  const route = openRoute(profile, info.defaultPort ?? 0, secrets, site.host.knownHosts);
  let publisher: Publisher | undefined;
  site.app.addHook('onClose', async () => {
    await publisher?.close();
    route.close();
  });
  const endpoint = { profile, secrets, dial: route.dial, launchWorker: site.host.launchWorker };
  const wireName = (name: string): string => wireNameOf(name, site.settings.NpgsqlRest);
  publisher = await publish(endpoint, { poolSize, searchPath, wireName });
  return { publisher, connection };
}

/** That of NpgsqlRest.ConnectionName, or else the first PostgreSQL connection that has a login of its own. */
export async function openDatabase(site: Site): Promise<Opened | undefined> {
  const connections = connectionsOf(site);
  const wanted = site.settings.NpgsqlRest.ConnectionName;
  if (wanted === null) {
    for (const connection of connections) {
      const opened = connection.asksLogin ? undefined : await open(site, connection);
      if (opened) return opened;
    }
    return undefined;
  }
  const fault = `NpgsqlRest.ConnectionName names “${wanted}”`;
  const named = connections.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (!named) throw invalid(`${fault}, which is not in ConnectionStrings.`);
  if (named.asksLogin)
    throw invalid(`${fault}, which has the placeholders user and pass. REST needs a login of its own.`);
  const opened = await open(site, named);
  if (!opened) throw invalid(`${fault}, which is not a PostgreSQL database.`);
  return opened;
}
