import { type ParseError, printParseErrorCode } from 'jsonc-parser';
import { lineAt } from '../../common/lines.ts';

/** What people paste or type into JSON, by how the faulty token begins. */
const SLIPS: [RegExp, string][] = [
  [/^```/, 'Remove the ``` lines around it.'],
  [/^[“”„‘’']/, 'Use straight double quotes.'],
  [/^[^\S \t\r\n]|^\u200b/, 'It has a no-break or invisible space. Type an ordinary one.'],
  [/^#/, 'Start a comment with //.'],
  [/^"(?:[^\\]|\\["\\/bfnrt])*\\[^"\\/bfnrt]/, 'Write each \\ as \\\\, or a path with /.'],
  [/^\p{L}/u, 'Put keys and text in double quotes.'],
];

/** Where and why the text is not JSON, without any of the text, which may hold a secret. */
export function syntaxFault(source: string, { error, offset, length }: ParseError): string {
  const code = printParseErrorCode(error);
  const reason = code.replace(/(?<=.)[A-Z]/g, (letter) => ` ${letter}`).toLowerCase();
  const token = source.slice(offset, offset + length);
  const advice = code.startsWith('Invalid') ? SLIPS.find(([slip]) => slip.test(token))?.[1] : undefined;
  return `line ${lineAt(source, offset)}, is not JSON: ${reason}.${advice ? ` ${advice}` : ''}`;
}
