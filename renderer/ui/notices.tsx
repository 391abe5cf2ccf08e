import { CircleAlert, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { create } from 'zustand';
import { type Failure, toFailure } from '../../common/errors.ts';
import { FailureText } from './FailureText.tsx';
import { IconButton } from './fields.tsx';

const useNotices = create<{ remark: string | null; failures: Failure[] }>(() => ({ remark: null, failures: [] }));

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

export function Notices(): ReactElement {
  const { remark, failures } = useNotices();
  const dismiss = (failure: Failure): void =>
    useNotices.setState({ failures: failures.filter((other) => other !== failure) });
  // A source's bar lifts a save's banner to where a notice would cover it. Asking in CSS, with `body:has()`, would
  // restyle the whole page whenever any element came or went.
  const lift = (notices: HTMLElement | null): void =>
    void notices?.classList.toggle('lifted', notices.ownerDocument.querySelector('.source-bar') !== null);
  return (
    <div ref={lift} className="notices">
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
