import './panels.css';
import { X } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { setApp } from '../app/state.ts';
import { IconButton } from '../ui/fields.tsx';
import { focusSheet } from '../ui/focus.ts';

export function Panel({
  label,
  title,
  tools,
  children,
}: {
  label: string;
  title: string;
  tools: ReactNode;
  children: ReactNode;
}): ReactElement {
  const close = (): void => {
    setApp({ panel: null });
    focusSheet();
  };
  return (
    <section className="panel" aria-label={label}>
      <header>
        <h2 className="clip spacer">{title}</h2>
        {tools}
        <IconButton icon={X} label="Close panel" onClick={close} />
      </header>
      <div className="panel-body">{children}</div>
    </section>
  );
}
