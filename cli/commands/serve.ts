import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Connections } from '../../main/connections/connections.ts';
import { forkLauncher } from '../../main/db/fork-launcher.ts';
import type { Installation } from '../../main/installation.ts';
import { homeFolder } from '../../main/storage/home.ts';
import type { Log } from '../../server/log.ts';
import { serve } from '../../server/serve.ts';
import { parseSettings } from '../../server/settings/read.ts';
import { tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';

export interface ServeOptions {
  odata: boolean;
  config?: string;
  port?: number;
}

const log: Log = { info: tell, warn: (text) => tell(`Warning: ${text}`), error: (text) => tell(`Error: ${text}`) };

export async function serveCommand(
  installation: Installation,
  address: string | undefined,
  { odata, config, port }: ServeOptions,
): Promise<void> {
  const connections = new Connections(homeFolder(), forkLauncher(installation.workerScript));
  const server = await serve({
    settings: parseSettings(config ? readFileSync(config, 'utf8') : '', config ?? '', process.env, log),
    folder: config ? dirname(resolve(config)) : process.cwd(),
    database: address === undefined ? undefined : connections.resolve(address),
    host: connections.host,
    log,
    odata,
    port,
  });
  await interruptible(async (signal) => {
    process.stdout.write(`${server.url}\n`);
    await once(signal, 'abort');
  });
  await server.close();
}
