import type { ReactElement } from 'react';

interface SplitterProps {
  label: string;
  /** `x` sizes a pane to its left, `y` one above it. */
  axis: 'x' | 'y';
  /** It sizes the pane on its other side. */
  after?: boolean;
  size: number;
  min: number;
  max: number;
  onResize(size: number, done: boolean): void;
}

const KEY_STEPS: Record<string, number> = { ArrowLeft: -16, ArrowUp: -16, ArrowRight: 16, ArrowDown: 16 };

export function Splitter({ label, axis, after, size, min, max, onResize }: SplitterProps): ReactElement {
  const sign = after ? -1 : 1;
  const resize = (wanted: number, done: boolean): void =>
    onResize(Math.round(Math.max(min, Math.min(max, wanted))), done);
  return (
    <hr
      className={`splitter ${axis}`}
      tabIndex={0}
      aria-label={label}
      aria-orientation={axis === 'x' ? 'vertical' : 'horizontal'}
      aria-valuenow={size}
      aria-valuemin={min}
      aria-valuemax={max}
      onKeyDown={({ key }) => KEY_STEPS[key] && resize(size + sign * KEY_STEPS[key], true)}
      onPointerDown={(down) => {
        down.preventDefault();
        const handle = down.currentTarget;
        const sizeAt = (event: PointerEvent): number =>
          size + sign * (axis === 'x' ? event.clientX - down.clientX : event.clientY - down.clientY);
        handle.setPointerCapture(down.pointerId);
        handle.onpointermove = (event) => resize(sizeAt(event), false);
        handle.onpointerup = (event) => {
          handle.onpointermove = null;
          resize(sizeAt(event), true);
        };
      }}
    />
  );
}
