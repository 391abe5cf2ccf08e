import type { CallName, InputOf, Outputs } from '../common/api.ts';

type Answer<Name extends CallName> = Outputs[Name] extends undefined ? unknown : Outputs[Name] | Promise<Outputs[Name]>;

/** What answers each of a window's calls. */
export type Answers<Names extends CallName = CallName> = { [Name in Names]: (input: InputOf<Name>) => Answer<Name> };
