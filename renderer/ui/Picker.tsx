import { Command } from 'cmdk';
import { Dialog as Radix } from 'radix-ui';
import { type ReactElement, useState } from 'react';
import { flushSync } from 'react-dom';
import { showDialog } from './dialogs.tsx';
import { focusSheet } from './focus.ts';

interface PickerItem {
  label: string;
  hint?: string;
  run(): unknown;
}

interface PickerProps {
  title: string;
  items: PickerItem[];
  empty: string;
}

const MOST_SHOWN = 80;

/** Items with every word in their label, those that start with the text first. */
function matching(items: PickerItem[], text: string): PickerItem[] {
  const wanted = text.trim().toLowerCase();
  const words = wanted.split(/\s+/);
  const found = items.filter(({ label }) => words.every((word) => label.toLowerCase().includes(word)));
  const rank = ({ label }: PickerItem): number =>
    label.toLowerCase() === wanted ? 0 : label.toLowerCase().startsWith(wanted) ? 1 : 2;
  return found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_SHOWN);
}

function Picker({ title, items, empty, close }: PickerProps & { close(item?: PickerItem): void }): ReactElement {
  const [text, setText] = useState('');
  return (
    <Radix.Root open onOpenChange={() => close()}>
      <Radix.Portal>
        <Radix.Overlay className="backdrop" />
        <Radix.Content
          className="dialog picker"
          aria-describedby={undefined}
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          <Radix.Title className="unseen">{title}</Radix.Title>
          <Command label={title} shouldFilter={false} loop>
            <Command.Input value={text} onValueChange={setText} placeholder={title} />
            <Command.List>
              <Command.Empty>{empty}</Command.Empty>
              {matching(items, text).map((item) => (
                <Command.Item
                  key={items.indexOf(item)}
                  value={String(items.indexOf(item))}
                  className="menu-item"
                  onSelect={() => close(item)}
                >
                  <span className="clip">{item.label}</span>
                  <span className="hint clip">{item.hint}</span>
                </Command.Item>
              ))}
            </Command.List>
          </Command>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

/** A searchable list that runs the chosen item. */
export async function showPicker(props: PickerProps): Promise<void> {
  const item = await showDialog<PickerItem>((close) => (
    <Picker {...props} close={(chosen) => flushSync(() => close(chosen))} />
  ));
  focusSheet();
  await item?.run();
}
