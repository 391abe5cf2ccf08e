import { USER_EVENTS } from '../../common/setup.ts';

export const DATA_TYPES = [
  'DataTypeBinary',
  'DataTypeBinary16',
  'DataTypeBit',
  'DataTypeBoolean',
  'DataTypeDate',
  'DataTypeDateTime',
  'DataTypeDateTimeOffset',
  'DataTypeDouble',
  'DataTypeGuid',
  'DataTypeInt',
  'DataTypeString',
  'DataTypeTime',
  'DataTypeTimeSpan',
  'BitColumn',
] as const;

const FORMULA_EVENTS = [
  'ConvertFormulas',
  'DoNotConvertFormulas',
  'DoNotKeepFormulas',
  'Formula',
  'FormulaValue',
  'KeepFormulas',
] as const;

/** Known, so that they raise no warning, but without effect here. */
const IDLE_EVENTS = ['DoNotKeepComments', 'Information', 'KeepComments', 'License'] as const;

export const EVENTS = [
  ...USER_EVENTS,
  ...DATA_TYPES,
  ...FORMULA_EVENTS,
  ...IDLE_EVENTS,
  'AddHyperlinks',
  'AddStateColumn',
  'Change',
  'DefaultListObject',
  'DefaultValue',
  'DependsOn',
  'DoNotAddChangeHandler',
  'DoNotAddDependsOn',
  'DoNotAddManyToMany',
  'DoNotAddValidation',
  'DoNotChange',
  'DoNotSave',
  'DoNotSelect',
  'DoNotSort',
  'DoNotTranslate',
  'DynamicColumns',
  'Format',
  'HideByDefault',
  'JsonForm',
  'LoadFormat',
  'ManyToMany',
  'ParameterValues',
  'ProtectRows',
  'RegEx',
  'SaveFormat',
  'SaveWithoutTransaction',
  'SelectPeriod',
  'SelectionList',
  'SyncParameter',
  'UpdateChangedCellsOnly',
  'UpdateEntireRow',
  'ValidationList',
  'WhereByDefault',
] as const;
export type EventName = (typeof EVENTS)[number];

export const QUERY_TYPES = ['TABLE', 'VIEW', 'PROCEDURE', 'FUNCTION', 'CODE'];
export const OBJECT_TYPES = [...QUERY_TYPES, 'HTTP', 'TEXT', 'HIDDEN'];
export const HANDLER_TYPES = [
  ...QUERY_TYPES,
  ...'HTTP TEXT CMD MACRO VALUES RANGE MENUSEPARATOR REFRESH SELECTSHEET SHOWSHEETS HIDESHEETS PDF REPORT ATTRIBUTE'.split(
    ' ',
  ),
];

const BY_SPELLING = new Map<string, EventName>(EVENTS.map((event) => [event.toLowerCase(), event]));

/** Version 7 wrote some with a space, as in `Validation List`. */
export function eventOf(text: string): EventName | undefined {
  return BY_SPELLING.get(text.replace(/\s/g, '').toLowerCase());
}
