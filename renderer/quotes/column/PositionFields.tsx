import type { ReactElement } from 'react';
import { isNumeric } from '../../../common/catalog.ts';
import type { Sheet } from '../../sheet/sheet.ts';
import { Select } from '../../ui/fields.tsx';

/** Column names; empty until chosen. */
export interface Position {
  quantity: string;
  cost: string;
}

const QUANTITY_NAMES = /^(?:qty|quantity|shares|units|position|size)$/i;
/** Not a bare "price", which is as likely to be an old quote. */
const COST_NAMES = /^(?:(?:unit|avg|average)[ _]?)?cost$|^(?:avg|average|buy|entry|purchase)[ _]?price$/i;

export function guessPosition({ state: { columns } }: Sheet): Position {
  const like = (names: RegExp): string =>
    columns.find(({ name, type }) => isNumeric(type) && names.test(name))?.name ?? '';
  return { quantity: like(QUANTITY_NAMES), cost: like(COST_NAMES) };
}

export function PositionFields(props: {
  options: [string, string][];
  withCost: boolean;
  position: Position;
  onChange(position: Position): void;
}): ReactElement {
  const { options, withCost, position, onChange } = props;
  const select = (label: string, part: keyof Position): ReactElement => (
    <Select
      label={label}
      value={position[part]}
      options={position[part] ? options : [['', 'Choose…'], ...options]}
      onChange={(name) => onChange({ ...position, [part]: name })}
    />
  );
  return (
    <div className="field-row">
      {select('Quantity column', 'quantity')}
      {withCost && select('Cost per unit column', 'cost')}
    </div>
  );
}
