import { spellingOf, words } from './keywords.ts';
import type { SqlSyntax, Token } from './scanner.ts';

const ROUTINES = words('TRIGGER PROCEDURE FUNCTION EVENT');
const ROUTINE_MODIFIERS = words('OR REPLACE TEMP TEMPORARY CONSTRAINT AGGREGATE DEFINER CURRENT_USER CURRENT_ROLE');
const CONTROL_FLOW = words('IF CASE LOOP WHILE REPEAT FOR');
const BEFORE_STATEMENT = words('BEGIN LOOP REPEAT ELSE');
const SIMPLE_STATEMENTS = words(
  'SELECT INSERT UPDATE DELETE REPLACE WITH VALUES SET RETURN CALL CREATE ALTER DROP TRUNCATE SHOW',
);
/** After these, a word in a routine's heading is a name or an option, and never starts the body. */
const HEADING_WORDS = words(
  'TRIGGER PROCEDURE FUNCTION EVENT EXISTS ON OF OR BEFORE AFTER FOLLOWS PRECEDES RETURNS CHARACTER CHAR HANDLER',
);

/**
 * - `opening`: the first words, which tell whether the statement has a body.
 * - `heading`: what comes before the body of a routine or of an error handler.
 * - `start` and `inside`: of a statement within the body.
 */
type Place = 'opening' | 'plain' | 'rule' | 'heading' | 'start' | 'inside';

/**
 * Follows one statement's tokens, to tell the semicolons in its body from the one that ends it.
 * BEGIN and END are also legal column names, so they count only where a statement can start.
 */
export class BlockTracker {
  readonly #hasControlFlow: boolean;
  #place: Place = 'opening';
  #first: string | null = null;
  #previous = '';
  #blocks = 0;
  #parentheses = 0;
  #caseExpressions = 0;

  constructor(syntax: SqlSyntax) {
    this.#hasControlFlow = syntax.hashComments;
  }

  get hasBody(): boolean {
    return this.#place !== 'opening' && this.#place !== 'plain';
  }

  /** Whether a semicolon at this point belongs to the body. */
  get isOpen(): boolean {
    return this.#place === 'rule' ? this.#parentheses > 0 : this.#blocks > 0;
  }

  /** Takes each token of code in turn, with the one after it. */
  add(token: Token, following: Token | undefined): void {
    if (this.#place === 'plain') return;
    const spelling = spellingOf(token);
    const next = spellingOf(following);
    if (spelling === '(') this.#parentheses++;
    if (this.#place === 'opening') this.#readOpening(token, spelling, next);
    else if (this.#place !== 'rule') this.#readRoutine(spelling, next);
    if (spelling === ')') this.#parentheses--;
    this.#previous = spelling;
  }

  #readOpening(token: Token, word: string, next: string): void {
    if (token.kind !== 'word') return;
    if (this.#first === null) {
      // SQLite can explain a CREATE TRIGGER.
      if (word === 'EXPLAIN' && next === 'CREATE') return;
      this.#first = word;
      if (word === 'CREATE' || (word === 'ALTER' && (next === 'EVENT' || next === 'DEFINER'))) return;
      const compound = this.#hasControlFlow && (CONTROL_FLOW.has(word) || (word === 'BEGIN' && next === 'NOT'));
      if (compound) this.#readStart(word, next);
      else this.#place = 'plain';
    } else if (!['=', '@', '.', '-'].includes(this.#previous)) {
      // The words after those symbols are the account in `DEFINER = name@host`.
      if (ROUTINES.has(word)) this.#place = 'heading';
      else if (word === 'RULE') this.#place = 'rule';
      else if (!ROUTINE_MODIFIERS.has(word)) this.#place = 'plain';
    }
  }

  #readRoutine(word: string, next: string): void {
    if (word === ';') {
      this.#place = 'start';
      this.#parentheses = 0;
      this.#caseExpressions = 0;
    } else if (this.#place === 'start') this.#readStart(word, next);
    else if (this.#parentheses > 0 || this.#previous === '.' || this.#previous === '@') return;
    else if (this.#place === 'heading') this.#readHeading(word, next);
    else if (this.#hasControlFlow) this.#readInside(word, next);
  }

  #readHeading(word: string, next: string): void {
    if (!this.#hasControlFlow) {
      if (word === 'BEGIN' && (next === 'ATOMIC' || SIMPLE_STATEMENTS.has(next))) this.#readStart(word, next);
    } else if (!HEADING_WORDS.has(this.#previous) && next !== 'EACH') {
      if (word === 'BEGIN' || CONTROL_FLOW.has(word) || SIMPLE_STATEMENTS.has(word)) this.#readStart(word, next);
    }
  }

  #readStart(word: string, next: string): void {
    const isLabel = next === ':' || word === ':';
    if (isLabel || word === 'NOT' || word === 'ATOMIC') return;
    if (word === 'BEGIN' || CONTROL_FLOW.has(word)) this.#blocks++;
    else if (word === 'END') this.#blocks--;
    this.#place = BEFORE_STATEMENT.has(word) ? 'start' : 'inside';
  }

  #readInside(word: string, next: string): void {
    if (word === 'CASE') this.#caseExpressions++;
    else if (this.#caseExpressions > 0) this.#caseExpressions -= Number(word === 'END');
    else if (word === 'END' && next === 'REPEAT') this.#blocks--;
    else if (word === 'HANDLER' && next === 'FOR') this.#place = 'heading';
    else if (word === 'THEN' || word === 'DO') this.#place = 'start';
  }
}
