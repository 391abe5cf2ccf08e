interface CommandInfo {
  label: string;
  /** The first is the one shown. `Mod` is Command on macOS and Ctrl elsewhere. */
  keys?: readonly string[];
  /** Its keys mean something else in a text field, so they count only in the grid. */
  gridOnly?: boolean;
}

/** Everything that the menus, the palette and the keyboard can ask for. */
export const COMMANDS = {
  'workbook.new': { label: 'New Workbook' },
  'workbook.server': { label: 'New From Server…' },
  'workbook.names': { label: 'Named Values…' },
  'workbook.open': { label: 'Open Workbook…', keys: ['Mod+O'] },
  'workbook.recent': { label: 'Recent Workbooks…' },
  'workbook.save': { label: 'Save Workbook File', keys: ['Mod+Shift+S'] },
  'workbook.saveAs': { label: 'Save Workbook File As…', keys: ['F12'] },
  'connection.new': { label: 'New Connection…', keys: ['Mod+Shift+N'] },
  'connection.file': { label: 'Open SQLite File…', keys: ['Mod+Shift+O'] },
  'connection.sample': { label: 'Open the Sample' },
  'source.file': { label: 'Open Data File…' },
  'source.url': { label: 'Open URL…' },
  'source.options': { label: 'Reading Options…' },
  'web.commands': { label: 'Web Save Commands…' },
  'web.logins': { label: 'Web Sign-Ins…' },
  'import.file': { label: 'Import File…', keys: ['Mod+I'] },
  'import.sheet': { label: 'Import This Sheet…' },
  'export.sheet': { label: 'Export…', keys: ['Mod+E'] },
  'sheet.sql': { label: 'New SQL Sheet', keys: ['Mod+T'] },
  'sheet.close': { label: 'Close Sheet', keys: ['Mod+W'] },
  'sheet.next': { label: 'Next Sheet', keys: ['Mod+PageDown', 'Ctrl+Tab'] },
  'sheet.previous': { label: 'Previous Sheet', keys: ['Mod+PageUp', 'Ctrl+Shift+Tab'] },
  'app.settings': { label: 'Settings…', keys: ['Mod+,'] },
  'edit.undo': { label: 'Undo', keys: ['Mod+Z'], gridOnly: true },
  'edit.redo': { label: 'Redo', keys: ['Mod+Y', 'Mod+Shift+Z'], gridOnly: true },
  'edit.cut': { label: 'Cut', keys: ['Mod+X'], gridOnly: true },
  'edit.copy': { label: 'Copy', keys: ['Mod+C'], gridOnly: true },
  'edit.paste': { label: 'Paste', keys: ['Mod+V'], gridOnly: true },
  'edit.pasteValues': { label: 'Paste Values', keys: ['Mod+Shift+V'], gridOnly: true },
  'copy.names': { label: 'Copy with Column Names', keys: ['Mod+Shift+C'], gridOnly: true },
  'copy.csv': { label: 'Copy as CSV' },
  'copy.json': { label: 'Copy as JSON' },
  'copy.markdown': { label: 'Copy as Markdown' },
  'copy.sql': { label: 'Copy as SQL' },
  'edit.selectAll': { label: 'Select All', keys: ['Mod+A'], gridOnly: true },
  'edit.fillDown': { label: 'Fill Down', keys: ['Mod+D'], gridOnly: true },
  'edit.fillRight': { label: 'Fill Right', keys: ['Mod+R'], gridOnly: true },
  'edit.find': { label: 'Find…', keys: ['Mod+F'] },
  'edit.replace': { label: 'Replace…', keys: ['Mod+H'] },
  'problem.next': { label: 'Go to the Next Problem', keys: ['F7'] },
  'problem.previous': { label: 'Go to the Previous Problem', keys: ['Shift+F7'] },
  'cell.expand': { label: 'Edit in a Window…', keys: ['Shift+F2'], gridOnly: true },
  'cell.null': { label: 'Set to NULL', keys: ['Mod+0'], gridOnly: true },
  'cell.empty': { label: 'Set to Empty Text' },
  'cell.default': { label: 'Set to Default', keys: ['Mod+Backspace'], gridOnly: true },
  'cell.today': { label: "Enter Today's Date", keys: ['Mod+;'], gridOnly: true },
  'cell.revert': { label: 'Revert Selected Changes' },
  'cell.open': { label: 'Open Link' },
  'row.referenced': { label: 'Go to the Referenced Row', keys: ['Mod+['], gridOnly: true },
  'row.related': { label: 'Show Related Rows', keys: ['Mod+]'], gridOnly: true },
  'row.add': { label: 'Add Row', keys: ['Mod+Shift+=', 'Mod+N'] },
  'row.duplicate': { label: 'Duplicate Rows', keys: ['Mod+Shift+D'], gridOnly: true },
  'row.delete': { label: 'Delete Rows', keys: ['Mod+-'], gridOnly: true },
  'data.save': { label: 'Save to Database', keys: ['Mod+S', 'Mod+F5'] },
  'data.saveAll': { label: 'Save All Sheets to Database', keys: ['Mod+Alt+S'] },
  'data.preview': { label: 'Preview SQL', keys: ['Mod+Shift+E'] },
  'data.discard': { label: 'Discard Changes…' },
  'data.reload': { label: 'Reload', keys: ['F5', 'Alt+F5'] },
  'data.reloadConfiguration': { label: 'Reload Configuration', keys: ['Mod+Shift+F5'] },
  'data.reloadLists': { label: 'Reload Lists' },
  'data.timer': { label: 'Timed Reload…' },
  'data.cancel': { label: 'Cancel Running Work', keys: ['Mod+.'] },
  'sort.ascending': { label: 'Sort Ascending' },
  'sort.descending': { label: 'Sort Descending' },
  'filter.column': { label: 'Filter This Column…', keys: ['Alt+Shift+ArrowDown'], gridOnly: true },
  'filter.value': { label: 'Filter by This Value' },
  'filter.search': { label: 'Search Rows', keys: ['Mod+Shift+F'] },
  'filter.clear': { label: 'Clear Sort and Filters', keys: ['Mod+Shift+L'] },
  'column.fit': { label: 'Fit Column Width' },
  'column.left': { label: 'Move Column Left', keys: ['Alt+Shift+ArrowLeft'], gridOnly: true },
  'column.right': { label: 'Move Column Right', keys: ['Alt+Shift+ArrowRight'], gridOnly: true },
  'column.hide': { label: 'Hide Columns' },
  'column.showAll': { label: 'Show All Columns' },
  'column.freeze': { label: 'Freeze Up to This Column' },
  'column.unfreeze': { label: 'Unfreeze Columns' },
  'column.format': { label: 'Number Format…', keys: ['Mod+1'], gridOnly: true },
  'column.total': { label: 'Column Total…' },
  'formula.add': { label: 'Add Calculated Column…' },
  'formula.edit': { label: 'Edit Column Formula…' },
  'formula.remove': { label: 'Remove Calculated Column…' },
  'formula.recalculate': { label: 'Recalculate', keys: ['F9'] },
  'quotes.column': { label: 'Add Live Column…' },
  'quotes.chart': { label: 'Show Chart' },
  'quotes.ladder': { label: 'Show Depth Ladder' },
  'quotes.pause': { label: 'Pause or Resume Quotes', keys: ['Shift+F9'] },
  'quotes.feeds': { label: 'Feeds…' },
  'layout.totals': { label: 'Totals Row', keys: ['Mod+Shift+T'] },
  'layout.views': { label: 'Saved Views…' },
  'layout.save': { label: 'Save Layout to Database' },
  'layout.reset': { label: 'Reset Layout' },
  'sheet.unhide': { label: 'Show Hidden Sheets' },
  'view.language': { label: 'Language…' },
  'framework.install': { label: 'Install Framework…' },
  'framework.remove': { label: 'Remove Framework…' },
  'developer.tables': { label: 'Open Configuration Tables' },
  'developer.information': { label: 'Workbook Information' },
  'developer.log': { label: 'SQL Log' },
  'view.palette': { label: 'Command Palette…', keys: ['Mod+K', 'Mod+Shift+P', 'Mod+P'] },
  'view.nextArea': { label: 'Go to the Next Area', keys: ['F6'] },
  'view.previousArea': { label: 'Go to the Previous Area', keys: ['Shift+F6'] },
  'view.form': { label: 'Form View', keys: ['F4'] },
  'view.pending': { label: 'Pending Changes', keys: ['F8'] },
  'view.theme': { label: 'Switch Light and Dark' },
  'help.keys': { label: 'Keyboard Shortcuts', keys: ['F1'] },
} as const satisfies Record<string, CommandInfo>;

export type CommandId = keyof typeof COMMANDS;

export function commandInfo(id: CommandId): CommandInfo {
  return COMMANDS[id];
}

export const COLUMN_COMMANDS: CommandId[] = [
  'column.fit',
  'column.left',
  'column.right',
  'column.hide',
  'column.showAll',
  'column.freeze',
  'column.unfreeze',
  'column.format',
  'column.total',
];

export const FORMULA_COMMANDS: CommandId[] = ['formula.add', 'quotes.column', 'formula.edit', 'formula.remove'];

export const LAYOUT_COMMANDS: CommandId[] = ['layout.totals', 'layout.views', 'layout.save', 'layout.reset'];

/** Each menu's commands, in groups that separators divide. */
export const MENUS: { label: string; groups: CommandId[][] }[] = [
  {
    label: 'File',
    groups: [
      ['connection.new', 'connection.file', 'connection.sample'],
      ['source.file', 'source.url', 'source.options', 'web.commands', 'web.logins'],
      ['import.file', 'import.sheet', 'export.sheet'],
      ['sheet.sql', 'sheet.close'],
      ['workbook.new', 'workbook.server', 'workbook.open', 'workbook.recent', 'workbook.save', 'workbook.saveAs'],
      ['app.settings'],
    ],
  },
  {
    label: 'Edit',
    groups: [
      ['edit.undo', 'edit.redo'],
      ['edit.cut', 'edit.copy', 'edit.paste', 'edit.pasteValues', 'edit.selectAll'],
      ['copy.names', 'copy.csv', 'copy.json', 'copy.markdown', 'copy.sql'],
      ['cell.expand', 'cell.null', 'cell.empty', 'cell.default', 'cell.today', 'cell.revert'],
      ['edit.fillDown', 'edit.fillRight'],
      ['edit.find', 'edit.replace', 'problem.next', 'problem.previous'],
    ],
  },
  {
    label: 'Data',
    groups: [
      ['data.save', 'data.saveAll', 'data.preview', 'data.discard'],
      ['data.reload', 'data.reloadLists', 'data.reloadConfiguration', 'data.timer', 'data.cancel'],
      ['row.referenced', 'row.related', 'cell.open', 'workbook.names'],
      ['row.add', 'row.duplicate', 'row.delete'],
      ['sort.ascending', 'sort.descending', 'filter.column', 'filter.value', 'filter.search', 'filter.clear'],
    ],
  },
  {
    label: 'View',
    groups: [
      ['view.palette', 'view.form', 'view.pending'],
      COLUMN_COMMANDS,
      LAYOUT_COMMANDS,
      ['sheet.next', 'sheet.previous', 'sheet.unhide', 'view.nextArea', 'view.previousArea'],
      ['view.language', 'view.theme'],
    ],
  },
  {
    label: 'Formulas',
    groups: [
      FORMULA_COMMANDS,
      ['formula.recalculate'],
      ['quotes.chart', 'quotes.ladder'],
      ['quotes.pause', 'quotes.feeds'],
    ],
  },
  {
    label: 'Developer',
    groups: [
      ['developer.tables', 'developer.information', 'developer.log'],
      ['framework.install', 'framework.remove'],
    ],
  },
  { label: 'Help', groups: [['help.keys']] },
];
