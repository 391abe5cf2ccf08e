import { Dialog as Radix } from 'radix-ui';
import { type CSSProperties, Fragment, type ReactElement, type ReactNode, useState } from 'react';
import { create } from 'zustand';
import { Field } from './fields.tsx';
import { returnFocus } from './focus.ts';
import { focusedWindow } from './windows.ts';
import { classes } from './words.ts';

const useDialogs = create<{ open: { id: number; element: ReactElement }[] }>(() => ({ open: [] }));
let lastId = 0;

/** Shows a dialog until it calls `close`, and resolves with what it passes: undefined when it was cancelled. */
export function showDialog<Result>(
  render: (close: (result?: Result) => void) => ReactElement,
): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const id = ++lastId;
    if (focusedWindow() !== window) window.focus();
    const element = render((result) => {
      useDialogs.setState(({ open }) => ({ open: open.filter((dialog) => dialog.id !== id) }));
      resolve(result);
    });
    useDialogs.setState(({ open }) => ({ open: [...open, { id, element }] }));
  });
}

export function isDialogOpen(): boolean {
  return useDialogs.getState().open.length > 0;
}

export function dialogsClosed(): Promise<void> {
  return new Promise((resolve) => {
    const look = (): void => {
      if (isDialogOpen()) return;
      stop();
      resolve();
    };
    const stop = useDialogs.subscribe(look);
    look();
  });
}

export function Dialogs(): ReactElement[] {
  return useDialogs((state) => state.open).map(({ id, element }) => <Fragment key={id}>{element}</Fragment>);
}

interface DialogProps {
  title: string;
  size?: 'medium' | 'large';
  /** Hangs the dialog from this element, like a menu. */
  under?: Element;
  children: ReactNode;
  /** The buttons after Cancel. */
  actions?: ReactNode;
  /** Stays in sight above the buttons while the body scrolls. */
  footnote?: ReactNode;
  cancelLabel?: string;
  onCancel(): void;
  onSubmit?(): void;
}

function hangingFrom(element: Element): CSSProperties {
  const { left, bottom } = element.getBoundingClientRect();
  const top = Math.max(8, Math.min(bottom + 2, innerHeight - 480));
  return { top, left: Math.max(8, Math.min(left, innerWidth - 320)), maxHeight: innerHeight - top - 8 };
}

export function Dialog(props: DialogProps): ReactElement {
  const { title, size, under, children, actions, footnote, cancelLabel = 'Cancel', onCancel, onSubmit } = props;
  const [opener] = useState(document.activeElement);
  return (
    <Radix.Root open onOpenChange={() => onCancel()}>
      <Radix.Portal>
        <Radix.Overlay className={classes('backdrop', under && 'clear')} />
        <Radix.Content
          className={classes('dialog', size, under && 'hanging')}
          style={under && hangingFrom(under)}
          aria-describedby={undefined}
          onCloseAutoFocus={(event) => returnFocus(event, opener)}
          onOpenAutoFocus={(event) => {
            const preferred = (event.target as HTMLElement).querySelector<HTMLElement>('[data-autofocus]');
            if (preferred) event.preventDefault();
            preferred?.focus();
          }}
          // A stray click must not throw away what was typed, and Escape first closes Monaco's own pop-ups.
          onInteractOutside={(event) => under || event.preventDefault()}
          onEscapeKeyDown={(event) =>
            document.querySelector(
              '.dialog :is(.monaco-editor :is(.suggest-widget, .find-widget).visible, .combo-list, .suggesting)',
            ) && event.preventDefault()
          }
        >
          <form
            onKeyDown={(event) => {
              // A text field submits by itself, and a closed drop-down does not.
              if (event.key !== 'Enter' || !(event.target instanceof HTMLSelectElement)) return;
              event.preventDefault();
              event.currentTarget.requestSubmit();
            }}
            onSubmit={(event) => {
              event.preventDefault();
              onSubmit?.();
            }}
          >
            <Radix.Title>{title}</Radix.Title>
            <div className="dialog-body">{children}</div>
            {footnote && <div className="dialog-footnote">{footnote}</div>}
            <footer>
              <button type="button" className="button" onClick={() => onCancel()}>
                {cancelLabel}
              </button>
              {actions}
            </footer>
          </form>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface Question<Value> {
  title: string;
  message: string;
  choices: readonly { value: Value; label: string; tone?: 'primary' | 'danger' }[];
}

/** Enter takes the primary choice, and otherwise Cancel. */
export function choose<const Value extends string>({
  title,
  message,
  choices,
}: Question<Value>): Promise<Value | undefined> {
  return showDialog<Value>((close) => (
    <Dialog
      title={title}
      onCancel={close}
      actions={choices.map(({ value, label, tone }) => (
        <button
          key={value}
          type="button"
          className={classes('button', tone)}
          data-autofocus={tone === 'primary' || undefined}
          onClick={() => close(value)}
        >
          {label}
        </button>
      ))}
    >
      <p className="message">{message}</p>
    </Dialog>
  ));
}

interface TextQuestion {
  title: string;
  label: string;
  initial: string;
  action: string;
}

function TextDialog({
  title,
  label,
  initial,
  action,
  close,
}: TextQuestion & { close(text?: string): void }): ReactElement {
  const [text, setText] = useState(initial);
  const actions = (
    <button type="submit" className="button primary" disabled={text.trim() === ''}>
      {action}
    </button>
  );
  return (
    <Dialog title={title} actions={actions} onCancel={close} onSubmit={() => close(text.trim())}>
      <Field label={label} value={text} onChange={setText} />
    </Dialog>
  );
}

export async function askText(question: TextQuestion): Promise<string | null> {
  return (await showDialog<string>((close) => <TextDialog {...question} close={close} />)) ?? null;
}
