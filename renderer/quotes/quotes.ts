import { api } from '../host/api.ts';
import { QuoteBoard } from './board.ts';

export const board: QuoteBoard = new QuoteBoard(api);
