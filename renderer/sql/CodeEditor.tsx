import './code-editor.css';
import type { IRange, editor as Monaco } from 'monaco-editor/editor.js';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { useApp } from '../app/state.ts';
import type { Completer } from './completion.ts';
import { type EditorProps, PlainEditor } from './PlainEditor.tsx';

/** A text area lays out all of its text at once, so a longer one waits for Monaco. */
const LONGEST_STAND_IN = 50_000;

interface CodeEditorProps extends EditorProps {
  language: 'sql' | 'json' | 'plaintext';
  takesFocus?: boolean;
  completer?: Completer;
}

function rangeIn(model: Monaco.ITextModel, area: HTMLTextAreaElement): IRange {
  // By lines, since a text area counts a CRLF as one character.
  const linesBefore = (offset: number): string[] => area.value.slice(0, offset).split('\n');
  const [start, end] = [linesBefore(area.selectionStart), linesBefore(area.selectionEnd)];
  return model.validateRange({
    startLineNumber: start.length,
    startColumn: (start.at(-1)?.length ?? 0) + 1,
    endLineNumber: end.length,
    endColumn: (end.at(-1)?.length ?? 0) + 1,
  });
}

export function CodeEditor(props: CodeEditorProps): ReactElement {
  const container = useRef<HTMLDivElement>(null);
  /** Shows the text and takes the keys while Monaco loads. */
  const standIn = useRef<HTMLTextAreaElement>(null);
  const latest = useRef(props);
  latest.current = props;
  /** The text that the editor is known to hold, which spares reading it back and echoing our own changes. */
  const held = useRef('');
  const [editor, setEditor] = useState<Monaco.IStandaloneCodeEditor | null>(null);
  const theme = useApp((state) => (state.dark ? 'dark' : 'light'));

  useEffect(() => {
    let created: Monaco.IStandaloneCodeEditor | undefined;
    let wanted = true;
    if (latest.current.takesFocus) standIn.current?.focus();
    void import('./monaco.ts').then((monaco) => {
      if (!wanted || !container.current) return;
      const { label, language, text, placeholder, readOnly, takesFocus, completer } = latest.current;
      held.current = text;
      const instance = monaco.editor.create(container.current, {
        ...{ value: text, language, placeholder, readOnly, ariaLabel: label },
        theme: useApp.getState().dark ? 'dark' : 'light',
        automaticLayout: true,
        fixedOverflowWidgets: true,
        fontSize: 13,
        fontFamily: getComputedStyle(document.body).getPropertyValue('--mono'),
        lineNumbersMinChars: 3,
        minimap: { enabled: false },
        padding: { top: 8, bottom: 8 },
        renderLineHighlight: 'none',
        // On Linux the last line's number is otherwise too faint to read.
        renderFinalNewline: 'on',
        overviewRulerLanes: 0,
        scrollBeyondLastLine: false,
        wordWrap: 'on',
        wordBasedSuggestions: 'off',
        acceptSuggestionOnEnter: 'off',
        unusualLineTerminators: 'off',
        tabFocusMode: readOnly,
        tabSize: 2,
      });
      const model = instance.getModel();
      if (model && completer) monaco.completers.set(model, completer);
      instance.onDidChangeModelContent(() => {
        held.current = instance.getValue();
        if (held.current !== latest.current.text) latest.current.onChange?.(held.current);
      });
      instance.onDidChangeCursorSelection(({ selection }) =>
        latest.current.onSelect?.(model?.getValueInRange(selection) ?? ''),
      );
      instance.addAction({
        id: 'run',
        label: 'Run',
        keybindings: [monaco.RUN_KEY],
        run(self) {
          self.trigger('run', 'hideSuggestWidget', null);
          latest.current.onRun?.();
        },
      });
      const area = standIn.current;
      if (area && model) instance.setSelection(rangeIn(model, area));
      if (area ? area === area.ownerDocument.activeElement : takesFocus) instance.focus();
      created = instance;
      flushSync(() => setEditor(instance));
    });
    return () => {
      wanted = false;
      created?.dispose();
    };
  }, []);

  useEffect(() => {
    const model = editor?.getModel();
    if (!editor || !model || props.text.replaceAll('\r\n', '\n') === held.current.replaceAll('\r\n', '\n')) return;
    // As an edit, so that Ctrl+Z brings the earlier text back.
    editor.pushUndoStop();
    editor.executeEdits(null, [{ range: model.getFullModelRange(), text: props.text }]);
  }, [editor, props.text]);

  useEffect(() => editor?.updateOptions({ theme }), [editor, theme]);

  return (
    <div className="code-editor">
      <div ref={container} />
      {editor === null && props.text.length <= LONGEST_STAND_IN && <PlainEditor {...props} ref={standIn} />}
    </div>
  );
}
