import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { DbeditError } from '../../common/errors.ts';
import type { Identified, SOURCE_INPUTS } from '../../common/sources/api.ts';
import type { Answers, Services } from '../calls.ts';
import { fileFailure, isDatabaseFile } from '../storage/files.ts';
import { isWorkbookPath } from '../workbook/file.ts';
import { realPath } from './locate.ts';
import { parseUrl } from './template.ts';
import { approve } from './trust.ts';

function isDatabase(path: string): boolean {
  try {
    if (!statSync(path).isFile()) throw new DbeditError('file', `${path} is not a file. Name one.`);
    return isDatabaseFile(path);
  } catch (error) {
    throw fileFailure('read', path, error);
  }
}

function identify(text: string): Identified {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(text)) {
    const url = parseUrl(text);
    // A sheet's address is written into workbooks and the journal.
    if (url.username !== '' || url.password !== '')
      throw new DbeditError('invalid', 'Leave the name and password out of the URL. You will be asked to sign in.');
    return { kind: 'data', address: url.href, approval: url.origin };
  }
  const address = resolve(text);
  const kind = isDatabase(address) ? 'database' : isWorkbookPath(address) ? 'workbook' : 'data';
  return { kind, address, approval: realPath(address) };
}

export function sourceCalls({ databases, approvals }: Services): Answers<keyof typeof SOURCE_INPUTS> {
  return {
    'sources.identify': ({ text }) => identify(text),
    'sources.approve': async ({ connection, approval }) =>
      approve(approvals, (await databases.either(connection)).profile, approval),
  };
}
