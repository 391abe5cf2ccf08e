import type { CommandId } from './commands.ts';
import type { CompactChunk } from './compact-chunk.ts';

/** What the desktop shell gives the page, as `window.dbedit`. In a browser there is none. */
export interface DesktopBridge {
  /** Many small objects cross much quicker as JSON text. Only a chunk of rows comes back otherwise. */
  call(name: string, json: string): Promise<CompactChunk | string>;
  onCommand(listener: (command: CommandId) => void): void;
  /** Another start of the app has handed this one something to open, which `launch.next` gives. */
  onLaunch(listener: () => void): void;
  /** The window closes once the listener resolves with true. */
  onClosing(listener: () => Promise<boolean>): void;
  /** Raises a real paste event, which a page cannot do by itself. */
  paste(): void;
  /** Where a dropped `File` is; empty for one that is on no disk. */
  pathOf(file: unknown): string;
  /** Lets the native menus and dialogs follow the page's theme. */
  setTheme(theme: 'system' | 'light' | 'dark'): void;
}

export const CHANNELS = {
  call: 'dbedit:call',
  piece: 'dbedit:piece',
  firstFrame: 'dbedit:first-frame',
  command: 'dbedit:command',
  launch: 'dbedit:launch',
  closing: 'dbedit:closing',
  closingHeard: 'dbedit:closing-heard',
  mayClose: 'dbedit:may-close',
  paste: 'dbedit:paste',
  theme: 'dbedit:theme',
} as const;
