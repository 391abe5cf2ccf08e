import { build } from './build.ts';
import { provideElectron } from './electron/dist.ts';
import { mariaDbNeed } from './servers/mariadb.ts';
import { postgresNeed } from './servers/postgres.ts';
import { redisNeed } from './servers/redis.ts';
import { services, withServices } from './servers/services.ts';
import { library, type Need, program, satisfy } from './system/debian.ts';
import { displayNeeds } from './system/display.ts';

/** The servers are needed even where some already run: the TLS and password tests start their own. */
const needs: Need[] = [
  postgresNeed,
  mariaDbNeed,
  redisNeed,
  program('sshd', 'openssh-server'),
  program('openssl'),
  program('chromium'),
  library('libgtk-3.so.0', 'libgtk-3-0'),
  library('libnss3.so', 'libnss3'),
  library('libgbm.so.1', 'libgbm1'),
  library('libasound.so.2', 'libasound2'),
];

/** Calls `work` with a fresh build, and an environment that names an Electron and the database servers. */
export async function withTestBed(work: (env: NodeJS.ProcessEnv) => Promise<void>): Promise<void> {
  await satisfy([...needs, ...displayNeeds()]);
  const electron = await provideElectron();
  await build();
  await withServices(services, { ...process.env, ELECTRON_OVERRIDE_DIST_PATH: electron.folder }, work);
}
