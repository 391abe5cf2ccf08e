import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import { fieldNamed } from '../../common/names.ts';
import { setParameters } from '../app/retarget.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { focusSheet } from '../ui/focus.ts';
import { ParameterFields } from './ParameterField.tsx';

/** A pane's links to its master are not the user's to change. */
export function ParameterBar({ sheet }: { sheet: Sheet }): ReactElement | null {
  const bar = useStore(sheet.store, (state) => state.bar);
  const links = useStore(sheet.store, (state) => state.pane?.links);
  const parameters = bar.filter(({ name }) => fieldNamed(links ?? [], name) === undefined);
  if (parameters.length === 0) return null;
  return (
    <fieldset className="bar parameters" aria-label="Parameters">
      <ParameterFields
        parameters={parameters}
        onChange={(changes) => void setParameters(sheet, changes)}
        onEnter={focusSheet}
      />
    </fieldset>
  );
}
