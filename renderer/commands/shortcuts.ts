import { COMMANDS, type CommandId, commandInfo } from '../../common/commands.ts';
import { isMac } from '../host/api.ts';

/** The names that a key press may go by: its character and, for other keyboard layouts, its place. */
function namesOf({ key, code }: KeyboardEvent): string[] {
  const byPlace = /^[\x20-\x7e]$/.test(key) ? undefined : /^Key([A-Z])$/.exec(code)?.[1];
  return [key.length === 1 ? key.toUpperCase() : key, byPlace ?? ''];
}

function matches(shortcut: string, event: KeyboardEvent): boolean {
  const parts = shortcut.split('+');
  const key = parts.at(-1) ?? '';
  const ctrl = parts.includes('Ctrl') || (parts.includes('Mod') && !isMac);
  const meta = parts.includes('Mod') && isMac;
  if (event.ctrlKey !== ctrl || event.metaKey !== meta || event.altKey !== parts.includes('Alt')) return false;
  if (shortcut.endsWith('Shift+=')) return event.key === '+' || (event.key === '=' && event.shiftKey);
  // Some layouts need Shift for digits and punctuation.
  const shiftIsFree = /^[^A-Z]$/.test(key);
  return namesOf(event).includes(key) && (shiftIsFree || event.shiftKey === parts.includes('Shift'));
}

export function commandFor(event: KeyboardEvent): CommandId | undefined {
  if (event.getModifierState('AltGraph')) return undefined;
  return (Object.keys(COMMANDS) as CommandId[]).find((id) =>
    commandInfo(id).keys?.some((shortcut) => matches(shortcut, event)),
  );
}

const ARROWS: Record<string, string> = { ArrowDown: '↓', ArrowLeft: '←', ArrowRight: '→' };

export function spellKeys(shortcut: string): string {
  const spelled = shortcut.replace(/Arrow\w+/, (arrow) => ARROWS[arrow] ?? arrow);
  return isMac
    ? spelled.replaceAll('Mod+', '⌘').replaceAll('Alt+', '⌥').replaceAll('Shift+', '⇧')
    : spelled.replaceAll('Mod', 'Ctrl');
}

export function shortcutOf(id: CommandId): string | undefined {
  const [first] = commandInfo(id).keys ?? [];
  return first && spellKeys(first);
}

/** For a button that runs the command. */
export function tooltipOf(id: CommandId): string {
  const shortcut = shortcutOf(id);
  return commandInfo(id).label.replace('…', '') + (shortcut ? ` (${shortcut})` : '');
}
