import type { ReactElement, Ref } from 'react';

export interface EditorProps {
  label: string;
  text: string;
  placeholder?: string;
  readOnly?: boolean;
  onChange?(text: string): void;
  /** Ctrl+Enter. */
  onRun?(): void;
  onSelect?(selected: string): void;
}

export function PlainEditor(props: EditorProps & { className?: string; ref?: Ref<HTMLTextAreaElement> }): ReactElement {
  return (
    <textarea
      ref={props.ref}
      className={props.className}
      aria-label={props.label}
      placeholder={props.placeholder}
      readOnly={props.readOnly}
      value={props.text}
      onChange={(event) => props.onChange?.(event.target.value)}
      onSelect={({ currentTarget: { value, selectionStart, selectionEnd } }) =>
        props.onSelect?.(value.slice(selectionStart, selectionEnd))
      }
      onKeyDown={(event) => {
        if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
        event.preventDefault();
        props.onRun?.();
      }}
    />
  );
}
