/** SQLite's processes. The hardened fuses rule out `fork`. */
import { utilityProcess } from 'electron';
import type { ChildChannel, WorkerLauncher } from '../main/db/driver.ts';

const SPARE_LIFE_MS = 10_000;

function launch(script: string): ChildChannel {
  const child = utilityProcess.fork(script, [], { serviceName: 'dbedit SQLite' });
  let exited = false;
  child.once('exit', () => {
    exited = true;
  });
  // `child.kill` only asks, and a worker deep in a query does not listen.
  const kill = (): void => {
    if (!exited && child.pid !== undefined) process.kill(child.pid, 'SIGKILL');
  };
  return {
    send: (message) => child.postMessage(message),
    onMessage: (listener) => void child.on('message', listener),
    onExit: (listener) => void child.once('exit', listener),
    kill: () => (child.pid === undefined ? void child.once('spawn', kill) : kill()),
  };
}

/** With `ahead`, the first process starts now, beside the window, and is ended if no file asks for it. */
export function utilityLauncher(script: string, ahead: boolean): WorkerLauncher {
  let spare = ahead ? launch(script) : null;
  const takeSpare = (): ChildChannel | null => {
    const taken = spare;
    spare = null;
    return taken;
  };
  spare?.onExit(takeSpare);
  setTimeout(() => takeSpare()?.kill(), SPARE_LIFE_MS);
  return () => takeSpare() ?? launch(script);
}
