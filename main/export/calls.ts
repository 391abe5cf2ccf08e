import { appendFileSync } from 'node:fs';
import { cancelled } from '../../common/errors.ts';
import type { EXPORT_INPUTS } from '../../common/export.ts';
import type { Answers, Services } from '../calls.ts';
import { fileFailure, refuseDatabase, type StagedFile, stageFile } from '../storage/files.ts';
import type { XlsxWriter } from './xlsx.ts';

interface OpenFile {
  path: string;
  staged: StagedFile;
  workbook: XlsxWriter | null;
}

/** A file that the window writes piece by piece. It appears only once it is whole. */
export function exportCalls({ tasks }: Services): Answers<keyof typeof EXPORT_INPUTS> {
  const files = new Map<string, OpenFile>();
  const using = async (task: string, work: (file: OpenFile) => unknown): Promise<void> => {
    const file = files.get(task);
    if (!file) throw cancelled();
    try {
      await work(file);
    } catch (error) {
      tasks.cancel(task);
      throw fileFailure('written', file.path, error);
    }
  };
  return {
    'export.open': async ({ task, path, sheet }) => {
      const { signal } = tasks.start(task);
      const { XlsxWriter } = await import('./xlsx.ts');
      if (signal.aborted) throw cancelled();
      let staged: StagedFile;
      try {
        refuseDatabase(path);
        staged = stageFile(path);
      } catch (error) {
        tasks.forget(task);
        throw fileFailure('written', path, error);
      }
      const append = (bytes: Buffer): undefined => void (files.has(task) && appendFileSync(staged.temporary, bytes));
      const workbook = sheet ? new XlsxWriter(append) : null;
      files.set(task, { path, staged, workbook });
      if (sheet) workbook?.sheet(sheet.title, sheet.columns);
      signal.addEventListener('abort', () => files.delete(task) && staged.discard());
    },
    'export.write': ({ task, text = '', rows = [] }) =>
      using(task, ({ staged, workbook }) => (workbook ? workbook.rows(rows) : appendFileSync(staged.temporary, text))),
    'export.close': ({ task }) =>
      using(task, async ({ staged, workbook }) => {
        await workbook?.end();
        staged.commit();
        files.delete(task);
        tasks.forget(task);
      }),
  };
}
