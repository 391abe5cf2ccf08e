import { Check, ChevronRight } from 'lucide-react';
import { DropdownMenu as Radix } from 'radix-ui';
import { Fragment, type ReactElement, type ReactNode } from 'react';
import { create } from 'zustand';
import { returnFocus } from './focus.ts';

export interface MenuItem {
  label: string;
  hint?: string;
  disabled?: boolean;
  checked?: boolean;
  run?(): unknown;
  submenu?: MenuGroups;
}

/** Separators divide the groups. */
export type MenuGroups = MenuItem[][];

interface OpenMenu {
  label: string;
  groups: MenuGroups;
  x: number;
  y: number;
}

const useMenu = create<{ menu: OpenMenu | null }>(() => ({ menu: null }));

export function showMenu(label: string, groups: MenuGroups, at: { x: number; y: number } | Element): void {
  const { left, bottom } = at instanceof Element ? at.getBoundingClientRect() : { left: at.x, bottom: at.y };
  useMenu.setState({ menu: { label, groups, x: left, y: bottom + 2 } });
}

function itemsOf(groups: MenuGroups, choose: (item: MenuItem) => void): ReactNode {
  return groups
    .filter((group) => group.length > 0)
    .map((group, index) => (
      <Fragment key={group[0]?.label}>
        {index > 0 && <Radix.Separator className="menu-separator" />}
        {group.map((item) =>
          item.submenu ? (
            <Radix.Sub key={item.label}>
              <Radix.SubTrigger className="menu-item">
                {item.label}
                <ChevronRight className="hint" aria-hidden />
              </Radix.SubTrigger>
              <Radix.Portal>
                <Radix.SubContent className="menu" collisionPadding={8}>
                  {itemsOf(item.submenu, choose)}
                </Radix.SubContent>
              </Radix.Portal>
            </Radix.Sub>
          ) : (
            <Radix.Item
              key={item.label + item.hint}
              className="menu-item"
              disabled={item.disabled}
              onSelect={() => choose(item)}
            >
              {item.checked && <Check className="tick" aria-label="current" />}
              <span className="clip">{item.label}</span>
              {item.hint && <span className="hint clip">{item.hint}</span>}
            </Radix.Item>
          ),
        )}
      </Fragment>
    ));
}

/** The one pop-up menu, wherever it was asked for. */
export function MenuHost(): ReactElement | null {
  const menu = useMenu((state) => state.menu);
  if (!menu) return null;
  // The item runs once the menu has gone, so that it can put the focus where it likes.
  let chosen: MenuItem | undefined;
  const closed = (event: Event): void => {
    returnFocus(event);
    void chosen?.run?.();
  };
  return (
    <Radix.Root key={`${menu.x} ${menu.y}`} open modal={false} onOpenChange={() => useMenu.setState({ menu: null })}>
      <Radix.Trigger aria-label={menu.label} tabIndex={-1} className="anchor" style={{ left: menu.x, top: menu.y }} />
      <Radix.Portal>
        <Radix.Content className="menu" align="start" collisionPadding={8} loop onCloseAutoFocus={closed}>
          {itemsOf(menu.groups, (item) => {
            chosen = item;
          })}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
