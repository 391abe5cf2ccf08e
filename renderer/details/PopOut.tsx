import { type ReactNode, useEffect, useState } from 'react';
import { createPortal } from 'react-dom';
import { useApp } from '../app/state.ts';
import { listenForKeys } from '../commands/keyboard.ts';
import { runCommand } from '../commands/registry.ts';
import { MenuHost } from '../ui/menus.tsx';
import { Notices, notify } from '../ui/notices.tsx';
import { addWindow } from '../ui/windows.ts';

function copyStyles(view: Window): void {
  for (const source of document.querySelectorAll<HTMLLinkElement | HTMLStyleElement>('link[rel=stylesheet], style')) {
    const copy = view.document.head.appendChild(view.document.importNode(source, true));
    if ('href' in source) copy.setAttribute('href', source.href);
  }
}

/** Draws its children in a window of their own. It is still this page that runs them, so they share all state. */
export function PopOut({
  title,
  onClosed,
  children,
}: {
  title: string;
  onClosed(): void;
  children: ReactNode;
}): ReactNode {
  const [view, setView] = useState<Window | null>(null);
  const dark = useApp((state) => state.dark);
  useEffect(() => {
    const opened = window.open('about:blank', `pane-${crypto.randomUUID()}`, 'popup,width=860,height=480');
    if (!opened) {
      notify('The browser did not allow a new window.');
      return onClosed();
    }
    copyStyles(opened);
    opened.document.documentElement.lang = document.documentElement.lang;
    opened.document.body.appendChild(Object.assign(opened.document.createElement('div'), { id: 'root' }));
    listenForKeys(opened, runCommand);
    const forget = addWindow(opened);
    const listeners = new AbortController();
    opened.addEventListener('pagehide', onClosed, { signal: listeners.signal });
    addEventListener(
      'pagehide',
      () => {
        listeners.abort();
        opened.close();
      },
      { signal: listeners.signal },
    );
    setView(opened);
    return () => {
      listeners.abort();
      forget();
      opened.close();
    };
  }, []);
  useEffect(() => {
    if (!view) return;
    view.document.title = `${title} – dbedit`;
    view.document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  }, [view, title, dark]);
  const root = view?.document.getElementById('root');
  const content = view && (
    <main className="app">
      {children}
      <MenuHost view={view} />
      <Notices />
    </main>
  );
  return root ? createPortal(content, root) : null;
}
