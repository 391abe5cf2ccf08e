/** Monaco with the features that we use. It takes a moment to load, so it is imported on first use. */
import 'monaco-editor/features/bracketMatching/register.js';
import 'monaco-editor/features/clipboard/register.js';
import 'monaco-editor/features/codeEditor/register.js';
import 'monaco-editor/features/codicon/register.js';
import 'monaco-editor/features/comment/register.js';
import 'monaco-editor/features/find/register.js';
import 'monaco-editor/features/folding/register.js';
import 'monaco-editor/features/format/register.js';
import 'monaco-editor/features/hover/register.js';
import 'monaco-editor/features/linesOperations/register.js';
import 'monaco-editor/features/multicursor/register.js';
import 'monaco-editor/features/placeholderText/register.js';
import 'monaco-editor/features/snippet/register.js';
import 'monaco-editor/features/suggest/register.js';
import 'monaco-editor/features/toggleTabFocusMode/register.js';
import 'monaco-editor/features/wordOperations/register.js';
import 'monaco-editor/editor/contrib/suggest/browser/suggestController.js';
import 'monaco-editor/languages/definitions/sql/register.js';
import 'monaco-editor/languages/features/json/register.js';
import EditorWorker from 'monaco-editor/editor/editor.worker.js?worker';
import { editor, KeyCode, KeyMod, languages } from 'monaco-editor/editor.js';
import JsonWorker from 'monaco-editor/languages/features/json/json.worker.js?worker';
import type { Completer, Completion } from './completion.ts';

Object.assign(globalThis, {
  MonacoEnvironment: {
    getWorker: (_id: string, label: string): Worker => (label === 'json' ? new JsonWorker() : new EditorWorker()),
  },
});

/** The colours of the text. The editor's own come from the page, in code-editor.css. */
function defineTheme(name: string, base: 'vs' | 'vs-dark', colors: Record<string, string>): void {
  const rules = Object.entries(colors).map(([token, foreground]) => ({ token, foreground }));
  editor.defineTheme(name, { base, inherit: true, rules, colors: {} });
}

defineTheme('light', 'vs', {
  keyword: '0b655e',
  'string.sql': 'a3460f',
  'operator.sql': '4b5863',
  'predefined.sql': '6f3fb5',
  number: '1f55b5',
});
defineTheme('dark', 'vs-dark', {
  keyword: '5ad6c6',
  'string.sql': 'e8b07a',
  'operator.sql': 'a0acb6',
  'predefined.sql': 'c3a1f5',
  number: '8db8ff',
});

const KINDS: Record<Completion['kind'], languages.CompletionItemKind> = {
  column: languages.CompletionItemKind.Field,
  table: languages.CompletionItemKind.Struct,
  routine: languages.CompletionItemKind.Function,
  schema: languages.CompletionItemKind.Module,
  keyword: languages.CompletionItemKind.Keyword,
};

export const completers = new WeakMap<editor.ITextModel, Completer>();

languages.registerCompletionItemProvider('sql', {
  triggerCharacters: ['.'],
  async provideCompletionItems(model, position) {
    const { startColumn, endColumn } = model.getWordUntilPosition(position);
    const range = { startLineNumber: position.lineNumber, endLineNumber: position.lineNumber, startColumn, endColumn };
    const found = (await completers.get(model)?.(model.getValue(), model.getOffsetAt(position))) ?? [];
    const order = Object.keys(KINDS);
    return {
      suggestions: found.map(({ label, text, kind, detail }) => ({
        label,
        insertText: text,
        kind: KINDS[kind],
        detail,
        range,
        sortText: order.indexOf(kind) + label,
      })),
    };
  },
});

export const RUN_KEY: number = KeyMod.CtrlCmd | KeyCode.Enter;
export { editor };
