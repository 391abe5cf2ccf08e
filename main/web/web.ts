import { DbeditError } from '../../common/errors.ts';
import type { Keychain } from '../connections/saved.ts';
import type { SourceBytes } from '../sources/read/table.ts';

export interface WebRequest {
  method: string;
  url: string;
  headers?: [name: string, value: string][];
  body?: string;
  signal?: AbortSignal;
  /** Asked before a redirect or a next page leads to another origin. It throws to refuse. */
  mayVisit?: (url: URL) => void;
}

export interface WebResponse {
  status: number;
  /** After any redirects. */
  url: string;
  /** By name in lower case. */
  headers: Record<string, string>;
  body: Buffer;
}

/** HTTP with the user's sign-ins, each of which goes to its own origin only. */
export class Web {
  constructor(_home: string, _keychain?: Keychain) {}

  /**
   * Resolves with any answer but one that asks to sign in, which is the failure `sign-in`. The failure `host` means
   * that nothing was sent, and `disconnected` that the server may have acted. Only a GET is ever repeated.
   */
  request(_request: WebRequest): Promise<WebResponse> {
    throw new DbeditError('internal', 'Not built yet.');
  }

  /** Gets a source with all its further pages. Any answer but a success is a failure. */
  pages(_request: Omit<WebRequest, 'method' | 'body'>): Promise<SourceBytes[]> {
    throw new DbeditError('internal', 'Not built yet.');
  }
}
