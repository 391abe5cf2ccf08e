import { RefreshCw } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { counted } from '../../common/counts.ts';
import type { ReadOptions } from '../../common/sources/read-options.ts';
import type { Reading } from '../../common/sources/reading.ts';
import { app } from '../app/state.ts';
import { pickFile } from '../host/files.ts';
import { ReadOptionsFields } from '../sources/ReadOptionsFields.tsx';
import { Field, IconButton } from '../ui/fields.tsx';
import { report } from '../ui/notices.tsx';

export function sizeOf({ rowCount, columns }: Reading): string {
  return `${counted(rowCount, 'row')}, ${counted(columns.length, 'column')}`;
}

interface Props {
  address: string;
  options: ReadOptions;
  reading: Reading | undefined;
  /** Also for the same address, to read it again. */
  onRead(address: string): void;
  onOptions(options: ReadOptions): void;
}

export function SourceFields({ address, options, reading, onRead, onOptions }: Props): ReactElement {
  const [text, setText] = useState(address);
  const browse = async (): Promise<void> => {
    const picked = await pickFile('source');
    if (picked === null) return;
    setText(picked);
    onRead(picked);
  };
  return (
    <>
      <div className="field-row">
        <Field
          label="File or URL"
          value={text}
          data-autofocus
          onChange={setText}
          onBlur={() => text.trim() !== address && onRead(text.trim())}
          onKeyDown={(event) => {
            if (event.key !== 'Enter' || text.trim() === address) return;
            event.preventDefault();
            onRead(text.trim());
          }}
        />
        {app().host?.canPickFiles && (
          <button type="button" className="button" onClick={() => browse().catch(report)}>
            Browse…
          </button>
        )}
        <IconButton icon={RefreshCw} label="Read again" disabled={address === ''} onClick={() => onRead(address)} />
      </div>
      {address !== '' && (
        <details className="section">
          <summary>
            {['Reading options', reading && sizeOf(reading), reading?.notes.join(' ')].filter(Boolean).join(' · ')}
          </summary>
          <ReadOptionsFields value={options} reading={reading} onChange={onOptions} />
        </details>
      )}
    </>
  );
}
