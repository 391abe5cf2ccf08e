import type { Reading } from './reading.ts';

export const MOST_MERGED = 200_000;

/** What a sheet knows about the file or web source that its rows came from. */
export interface OutsideRows {
  /** The file's real path, or the URL with its parameters filled in. */
  address: string;
  reading: Reading;
  /** A digest of the rows, where they are merged. A save passes it back, to prove that the user has seen them. */
  mark?: string;
}

export function isWebAddress(address: string): boolean {
  return /^\s*https?:\/\//i.test(address);
}

/** A title for a file's or a URL's sheet. */
export function titleOf(address: string): string {
  const path = isWebAddress(address) ? address.replace(/[?#].*/s, '') : address;
  const last = path.split(/[\\/]/).findLast((part) => part !== '') ?? address;
  try {
    return isWebAddress(address) ? decodeURIComponent(last) : last;
  } catch {
    return last;
  }
}

const SENDING = 'Send changes to ';

/** Reading from an origin is approved by the origin itself, and that is not enough to write to it. */
export function sendingTo(origin: string): string {
  return SENDING + origin;
}

/** What an approval's text allows, and the file or origin that it names. */
export function deedOf(approval: string): { deed: 'file' | 'web' | 'send'; place: string } {
  if (approval.startsWith(SENDING)) return { deed: 'send', place: approval.slice(SENDING.length) };
  return { deed: isWebAddress(approval) ? 'web' : 'file', place: approval };
}
