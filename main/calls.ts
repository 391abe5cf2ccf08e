import type { CallName, InputOf, Outputs } from '../common/api.ts';
import type { OpenDatabases } from './connections/open-databases.ts';
import type { Approvals } from './handlers/approvals.ts';
import type { Tasks } from './tasks.ts';
import type { Web } from './web/web.ts';

type Answer<Name extends CallName> = Outputs[Name] extends undefined ? unknown : Outputs[Name] | Promise<Outputs[Name]>;

/** What answers each of a window's calls. */
export type Answers<Names extends CallName = CallName> = { [Name in Names]: (input: InputOf<Name>) => Answer<Name> };

/** What the groups of calls share. */
export interface Services {
  databases: OpenDatabases;
  tasks: Tasks;
  approvals: Approvals;
  web: Web;
  resources: string;
  printPdf?: (html: string) => Promise<Buffer>;
}
