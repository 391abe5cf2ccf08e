import { CircleAlert, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { create } from 'zustand';
import { type Failure, toFailure } from '../../common/errors.ts';
import { FailureText } from './FailureText.tsx';
import { IconButton } from './fields.tsx';
import { classes } from './words.ts';

const useNotices = create<{ remark: string | null; failures: Failure[]; bars: number }>(() => ({
  remark: null,
  failures: [],
  bars: 0,
}));

let fading: ReturnType<typeof setTimeout> | undefined;

/** A remark that fades by itself, after long enough to read it. */
export function notify(remark: string): void {
  clearTimeout(fading);
  useNotices.setState({ remark });
  fading = setTimeout(() => useNotices.setState({ remark: null }), 2500 + 40 * remark.length);
}

/** A failure, which stays until it is dismissed. */
export function report(error: unknown): void {
  const isFailure = typeof error === 'object' && error !== null && !(error instanceof Error) && 'message' in error;
  const failure = isFailure ? (error as Failure) : toFailure(error);
  // Monaco rejects its own superseded requests under this name.
  if (failure.code === 'cancelled' || (error instanceof Error && error.name === 'Canceled')) return;
  useNotices.setState(({ failures }) => ({
    failures: [...failures.filter(({ message }) => message !== failure.message).slice(-2), failure],
  }));
}

/** Takes away the failures that no longer hold. */
export function withdraw(isOver: (failure: Failure) => boolean): void {
  useNotices.setState(({ failures }) => ({ failures: failures.filter((failure) => !isOver(failure)) }));
}

/** The `ref` of a bar at the foot of a sheet. It lifts a save's banner to where a notice would cover it. */
export function liftNotices(): () => void {
  useNotices.setState(({ bars }) => ({ bars: bars + 1 }));
  return () => useNotices.setState(({ bars }) => ({ bars: bars - 1 }));
}

export function Notices(): ReactElement {
  const { remark, failures, bars } = useNotices();
  const dismiss = (failure: Failure): void =>
    useNotices.setState({ failures: failures.filter((other) => other !== failure) });
  return (
    <div className={classes('notices', bars > 0 && 'lifted')}>
      {failures.map((failure) => (
        <div key={failure.message} className="notice" role="alert">
          <CircleAlert aria-hidden />
          <FailureText failure={failure} />
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(failure)} />
        </div>
      ))}
      <div aria-live="polite">{remark && <div className="remark">{remark}</div>}</div>
    </div>
  );
}
