import type { Profile } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import { deedOf } from '../../common/sources/outside.ts';
import type { Approvals } from '../handlers/approvals.ts';
import type { Outside } from './outside.ts';

/** A connection, as far as files and the web are concerned. A `Database` is one. */
export interface Requester {
  profile: Profile;
  outside?: Outside;
}

/** A command may be nothing but a file's path, and leave to read that file must not be leave to run it. */
function stored(approval: string): string {
  return `\0source ${approval}`;
}

export function approve(approvals: Approvals, profile: Profile, approval: string): void {
  approvals.add(profile, stored(approval));
}

const DEEDS = { file: 'Reading the file', web: 'Loading data from', send: 'Sending changes to' };

export function outsideOf({ outside }: Requester): Outside {
  if (!outside) throw new DbeditError('denied', 'Files and web sources cannot be used here.');
  return outside;
}

export function demandApproval(requester: Requester, approval: string): void {
  const outside = outsideOf(requester);
  if (outside.trusted || outside.approvals.has(requester.profile, stored(approval))) return;
  const { deed, place } = deedOf(approval);
  const way = outside.trusted === false ? ' Add --trust to allow it.' : '';
  throw new DbeditError('unapproved', `${DEEDS[deed]} ${place} needs your approval.${way}`, { approval });
}
