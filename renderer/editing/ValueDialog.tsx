import { type ReactElement, useMemo, useRef, useState } from 'react';
import { formulaText } from '../../common/calc/entry.ts';
import { counted } from '../../common/counts.ts';
import { type Failure, toFailure } from '../../common/errors.ts';
import { type Entry, entryOf } from '../../common/sheet/draft.ts';
import { cellText, type Place, textOf } from '../../common/sheet/grid.ts';
import { type Bytes, isBytes } from '../../common/values/value.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { CodeEditor } from '../sql/CodeEditor.tsx';
import { PlainEditor } from '../sql/PlainEditor.tsx';
import { choose, Dialog, showDialog } from '../ui/dialogs.tsx';
import { byteSize } from '../ui/words.ts';
import { extensionOf, pictureUrl, readCellFile, saveCellFile } from './bytes.ts';
import { editorEntry, enterAt, enterText, withLineEndingsOf } from './enter.ts';

/** Longer text would stall an editor, so it is changed by way of a file. */
const LONGEST_EDITABLE = 2_000_000;
const LONGEST_PLAIN = 50_000;

type Content = string | Bytes;

function Sample({ content }: { content: Content }): ReactElement {
  const picture = useMemo(() => (isBytes(content) ? pictureUrl(content) : null), [content]);
  const size = isBytes(content)
    ? byteSize(content.hex.length / 2)
    : `${counted(content.length, 'character')}: too long to edit here. Change it in a file.`;
  const start = isBytes(content) ? content.hex.slice(0, 768).replace(/../g, '$& ') : content.slice(0, 1500);
  const isCut = isBytes(content) ? content.hex.length > 768 : true;
  return (
    <>
      <p className="muted">{size}</p>
      {picture && <img className="value-picture" src={picture} alt="The cell’s content" />}
      {start !== '' && !picture && <pre className="value-sample">{start + (isCut ? '…' : '')}</pre>}
    </>
  );
}

function ValueDialog(props: {
  sheet: Sheet;
  place: Place;
  onEntry(entry: Entry): void;
  close(apply?: boolean): void;
}): ReactElement {
  const { sheet, place, onEntry, close } = props;
  const { column, row } = place;
  const { kind } = column.type;
  const [initial] = useState((): Content => {
    const input = sheet.state.data.current(row, column.name);
    const source = column.converts && formulaText(sheet.grid, place);
    const text = isBytes(input) ? '' : (source ?? cellText(sheet.state.data, place, sheet.host.locale()));
    return isBytes(input) ? input : kind === 'bytes' && text === '' ? { hex: '' } : text;
  });
  const [content, setContent] = useState(initial);
  const [entry, setEntry] = useState<Entry | null>(null);
  const [failure, setFailure] = useState<Failure | null>(null);
  const fileInput = useRef<HTMLInputElement>(null);
  const lock = sheet.state.data.lockReason(row, column);

  const change = (next: Content): void => {
    const read = isBytes(next) ? entryOf(column, next) : editorEntry(column, next, sheet.host.locale());
    setContent(next);
    setEntry(read);
    setFailure(null);
    onEntry(read);
  };
  const type = (text: string): void => change(isBytes(initial) ? text : withLineEndingsOf(initial, text));
  const load = (file: File | undefined): void => {
    if (file)
      readCellFile(file, kind === 'bytes' || isBytes(initial) ? 'bytes' : 'text').then(change, (error: unknown) =>
        setFailure(toFailure(error)),
      );
  };
  const cancel = async (): Promise<void> => {
    const choices = [{ value: 'discard', label: 'Discard', tone: 'danger' }] as const;
    if (
      !entry ||
      content === initial ||
      (await choose({
        title: 'Discard what you changed here?',
        message: 'The cell keeps the value that it had.',
        choices,
      }))
    )
      close();
  };

  let body: ReactElement;
  if (isBytes(content) || content.length > LONGEST_EDITABLE) body = <Sample content={content} />;
  else {
    const editing = {
      label: column.label,
      text: content,
      readOnly: lock !== null,
      onChange: type,
      onRun: () => close(true),
    };
    const isJson = kind === 'json' || (column.code && /^\s*\[\s*\{/.test(content));
    const isCode = isJson || column.code || (typeof initial === 'string' && initial.length > LONGEST_PLAIN);
    body = (
      <div className="editor-frame">
        {isCode ? (
          <CodeEditor {...editing} language={isJson ? 'json' : column.code ? 'sql' : 'plaintext'} takesFocus />
        ) : (
          <PlainEditor {...editing} className="input" />
        )}
      </div>
    );
  }
  const extension = isBytes(content) ? extensionOf(content) : kind === 'json' ? 'json' : 'txt';
  const actions = (
    <>
      <button
        type="button"
        className="button"
        onClick={() => saveCellFile(content, `${column.name.replace(/[^\p{L}\d_-]/gu, '_')}.${extension}`)}
      >
        Export to file…
      </button>
      {!lock && (
        <>
          <input ref={fileInput} type="file" hidden onChange={(event) => load(event.target.files?.[0])} />
          <button type="button" className="button" onClick={() => fileInput.current?.click()}>
            Load from file…
          </button>
          <button type="submit" className="button primary">
            Apply
          </button>
        </>
      )}
    </>
  );
  const problem = failure?.message ?? (entry?.problem && `${column.label} ${entry.problem}.`);
  const footnote = (
    <p className={problem ? 'bad' : 'muted'} aria-live="polite">
      {problem ?? lock ?? (isBytes(content) ? '' : 'Ctrl+Enter applies.')}
    </p>
  );
  return (
    <Dialog
      title={`${column.label}, row ${sheet.state.view.indexOf(row) + 1}`}
      size={isBytes(initial) ? 'medium' : 'large'}
      cancelLabel={lock ? 'Close' : 'Cancel'}
      {...{ actions, footnote }}
      onCancel={cancel}
      onSubmit={() => close(true)}
    >
      {body}
    </Dialog>
  );
}

/** Long text, JSON and bytes. JSON stays text throughout, so its digits and key order are never touched. */
export async function editInWindow(sheet: Sheet, place: Place): Promise<void> {
  sheet.settle();
  let entry: Entry | null = null;
  const apply = (): void => {
    if (entry && place.column.list?.lookup)
      void enterText(sheet, place, entry.typed ?? textOf(place.column, entry.value, sheet.host.locale()));
    else if (entry) void enterAt(sheet, place, entry);
    entry = null;
  };
  const onEntry = (next: Entry): void => {
    entry = next;
  };
  // If the window closes meanwhile, what was typed is kept as an edit.
  const release = sheet.hold(apply);
  if (await showDialog<boolean>((close) => <ValueDialog {...{ sheet, place, onEntry, close }} />)) apply();
  release();
}
