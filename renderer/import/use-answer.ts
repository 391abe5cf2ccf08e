import { useEffect, useRef, useState } from 'react';
import { type Failure, toFailure } from '../../common/errors.ts';
import { api } from '../host/api.ts';

const PROGRESS_MS = 200;

/** Makes a call as a task that the signal cancels, and follows its progress. */
export async function asTask<T>(
  call: (task: string) => Promise<T>,
  signal: AbortSignal,
  onProgress?: (fraction: number) => void,
): Promise<T> {
  const task = crypto.randomUUID();
  const cancel = (): void => void api('task.cancel', { task }).catch(() => {});
  const poll = setInterval(async () => {
    const fraction = onProgress ? await api('task.progress', { task }).catch(() => null) : null;
    if (fraction !== null) onProgress?.(fraction);
  }, PROGRESS_MS);
  signal.addEventListener('abort', cancel);
  try {
    return await call(task);
  } finally {
    clearInterval(poll);
    signal.removeEventListener('abort', cancel);
  }
}

export interface Answer<T> {
  /** To the question as it stands. */
  value?: T;
  failure?: Failure;
  /** The latest value, to keep in sight while a newer one is awaited. */
  latest?: T;
  waiting: boolean;
  progress: number | null;
}

/** Asks again whenever the question changes, and cancels what it has replaced. A null question is not asked. */
export function useAnswer<T>(
  question: string | null,
  ask: (signal: AbortSignal, onProgress: (fraction: number) => void) => Promise<T>,
  delayMs = 0,
): Answer<T> {
  const [state, setState] = useState<{ question?: string; value?: T; failure?: Failure }>({});
  const [progress, setProgress] = useState<number | null>(null);
  const asking = useRef(ask);
  asking.current = ask;
  useEffect(() => {
    if (question === null) return;
    const controller = new AbortController();
    const { signal } = controller;
    setProgress(null);
    const timer = setTimeout(() => {
      asking
        .current(signal, (fraction) => signal.aborted || setProgress(fraction))
        .then(
          (value) => signal.aborted || setState({ question, value }),
          (error: unknown) =>
            signal.aborted || setState(({ value }) => ({ question, value, failure: toFailure(error) })),
        );
    }, delayMs);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [question, delayMs]);
  const isCurrent = question !== null && state.question === question;
  return {
    value: isCurrent && !state.failure ? state.value : undefined,
    failure: isCurrent ? state.failure : undefined,
    latest: state.value,
    waiting: question !== null && !isCurrent,
    progress,
  };
}
