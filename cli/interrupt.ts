const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** During the work, the first Ctrl+C aborts its signal, so that the server stops too. At other times it just ends us. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  for (const signal of SIGNALS) process.once(signal, abort);
  try {
    return await work(interrupt.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, abort);
  }
}
