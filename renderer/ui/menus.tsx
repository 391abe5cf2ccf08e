import { Check, ChevronRight } from 'lucide-react';
import { DropdownMenu as Radix } from 'radix-ui';
import { Fragment, type ReactElement, type ReactNode } from 'react';
import { create } from 'zustand';
import { returnFocus } from './focus.ts';
import { asElement, focusedWindow, windowOf } from './windows.ts';

export interface MenuItem {
  label: string;
  hint?: string;
  tooltip?: string;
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
  view: Window;
}

const useMenu = create<{ menu: OpenMenu | null }>(() => ({ menu: null }));

export interface Point {
  x: number;
  y: number;
  view?: Window | null;
}

export function showMenu(label: string, groups: MenuGroups, at: Point | Element): void {
  const element = asElement(at as Element);
  const point = at as Point;
  const { left, bottom } = element?.getBoundingClientRect() ?? { left: point.x, bottom: point.y };
  const view = element ? windowOf(element) : (point.view ?? focusedWindow());
  useMenu.setState({ menu: { label, groups, x: left, y: bottom + 2, view } });
}

function itemsOf(groups: MenuGroups, body: HTMLElement, choose: (item: MenuItem) => void): ReactNode {
  return groups
    .filter((group) => group.length > 0)
    .map((group, index) => (
      <Fragment key={`${index} ${group[0]?.label}`}>
        {index > 0 && <Radix.Separator className="menu-separator" />}
        {group.map((item, place) =>
          item.submenu ? (
            <Radix.Sub key={item.label}>
              <Radix.SubTrigger className="menu-item">
                {item.label}
                <ChevronRight className="hint" aria-hidden />
              </Radix.SubTrigger>
              <Radix.Portal container={body}>
                <Radix.SubContent className="menu" tabIndex={0} collisionPadding={8}>
                  {itemsOf(item.submenu, body, choose)}
                </Radix.SubContent>
              </Radix.Portal>
            </Radix.Sub>
          ) : (
            <Radix.Item
              key={`${place} ${item.label}`}
              className="menu-item"
              disabled={item.disabled}
              title={item.tooltip}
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

/** The one pop-up menu, wherever in this window it was asked for. */
export function MenuHost({ view = window }: { view?: Window }): ReactElement | null {
  const menu = useMenu((state) => state.menu);
  if (menu?.view !== view) return null;
  // The item runs once the menu has gone, so that it can put the focus where it likes.
  let chosen: MenuItem | undefined;
  const closed = (event: Event): void => {
    returnFocus(event);
    void chosen?.run?.();
  };
  return (
    <Radix.Root key={`${menu.x} ${menu.y}`} open modal={false} onOpenChange={() => useMenu.setState({ menu: null })}>
      <Radix.Trigger aria-label={menu.label} tabIndex={-1} className="anchor" style={{ left: menu.x, top: menu.y }} />
      <Radix.Portal container={view.document.body}>
        <Radix.Content className="menu" tabIndex={0} align="start" collisionPadding={8} loop onCloseAutoFocus={closed}>
          {itemsOf(menu.groups, view.document.body, (item) => {
            chosen = item;
          })}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
