/** How a file's or a web source's sheet can be saved, if it can. */
import type { Column } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import type { Description } from '../../common/description.ts';
import type { Source, SourceCommands } from '../../common/query.ts';
import type { Setup } from '../../common/setup.ts';
import { isWebAddress } from '../../common/sources/outside.ts';
import { NO_TRANSACTION, restAbilities } from '../../common/web/commands.ts';
import type { Rules } from '../config/rules.ts';
import { builtInOf } from '../resolve/scope.ts';

export type AddressSource = Extract<Source, { kind: 'address' }>;

const WAY_OUT = 'Use Import This Sheet to edit its rows in a table, or Export to keep a copy.';

export const UNCONFIGURED = `The configuration does not say how to save these rows. ${WAY_OUT}`;

export function addressSaving({ address, commands }: AddressSource): { web?: SourceCommands; reason?: string } {
  if (Object.values(commands ?? {}).some((text) => text?.trim())) return { web: commands };
  return {
    reason: isWebAddress(address)
      ? 'This sheet shows a web address. Set up Web Save Commands to send changes to it, or use Import This Sheet or Export.'
      : `This sheet shows a file, which is only read. ${WAY_OUT}`,
  };
}

/** A source with no rows tells no columns, but its commands may name some. */
export function commandColumns(commands: SourceCommands): string[] {
  const matches = Object.values(commands).flatMap((text = '') => [
    ...text.matchAll(/\{([\p{L}_][\p{L}\p{N}_.]*)\}|(?<![\w.])@([\p{L}_][\p{L}\p{N}_]*)/gu),
  ]);
  const names = matches.map(([, braced, marked]) => braced ?? marked ?? '');
  return [...new Set(names)].filter((name) => !/^(?:url|(?:json|form)_\w+_values)$/i.test(name) && !builtInOf(name));
}

export function parameterFields({ parameters }: Pick<Description, 'parameters'>): Field[] {
  return parameters.map(({ name, value = null }) => [name, value]);
}

/** Lets only those cells be edited that a command sends. A command that cannot be used becomes a warning. */
export function withCommands(
  description: Description,
  commands: SourceCommands,
  rules: Rules,
  warnings: string[],
): Description {
  const { key, assigned, can, insertable, updatable, problems } = restAbilities(commands, {
    columns: description.columns,
    parameters: parameterFields(description),
  });
  const faults = Object.entries(problems).map(([op, problem]) => `The ${op} command cannot be used. ${problem}`);
  warnings.push(...faults);
  const changesRows = !rules.table('ProtectRows');
  const columns = description.columns.map((column): Column => {
    const isSent = !rules.column(column.name, 'DoNotChange', 'DoNotSave');
    return {
      ...column,
      generated: column.name === assigned ? 'identity' : column.generated,
      canInsert: isSent && changesRows && insertable.includes(column.name),
      canUpdate: isSent && updatable.includes(column.name),
    };
  });
  const may = {
    insert: can.insert && changesRows,
    update: columns.some(({ canUpdate }) => canUpdate),
    delete: can.delete && changesRows,
  };
  const isEditable = Object.values(may).includes(true);
  return {
    ...description,
    columns,
    key,
    can: may,
    readOnlyReason: isEditable ? null : (faults[0] ?? 'Its commands send none of its columns.'),
    transactional: false,
    warnings: isEditable ? [NO_TRANSACTION] : [],
  };
}

export function webSaving(commands: SourceCommands): Setup['saving'] {
  return { mode: 'web', table: null, alone: true, writes: [], commands };
}
