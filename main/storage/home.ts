import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** The folder of all user data, the same for the window and the commands. */
export function homeFolder(): string {
  const { DBEDIT_HOME, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (DBEDIT_HOME) return resolve(DBEDIT_HOME);
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'dbedit');
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData', 'Roaming'), 'dbedit');
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'dbedit');
}
