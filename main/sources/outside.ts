import type { Approvals } from '../handlers/approvals.ts';
import type { Web } from '../web/web.ts';

/** The way to files and the web. `Database.outside` is one too. */
export interface Outside {
  web: Web;
  approvals: Approvals;
  /** The command line has approved, for this run, whatever would need approval. */
  trusted?: boolean;
}
