import { unlink } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';

/** Not the per-user temporary folder: processes that share a journal folder may disagree about that one. */
function socketOf(id: string): string {
  return process.platform === 'win32' ? `\\\\.\\pipe\\dbedit-${id}` : join('/tmp', `dbedit-${id}.sock`);
}

/**
 * Shows other processes that this one is alive, until the returned function is called. A listening socket ends
 * with its process however that dies, whereas a process id may be someone else's after a restart.
 */
export function announce(id: string): Promise<() => void> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.on('error', () => resolve(() => {}));
    server.listen(socketOf(id), () => resolve(() => void server.close()));
  });
}

export function isPresent(id: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(socketOf(id), () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'ECONNREFUSED') unlink(socketOf(id), () => {});
      // A process too busy to accept a connection is still alive.
      resolve(error.code === 'EAGAIN' || error.code === 'EBUSY');
    });
  });
}
