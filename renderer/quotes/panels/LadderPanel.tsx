import type { ReactElement } from 'react';
import type { Book, Offer } from '../../../common/quotes/quote.ts';
import type { Sheet } from '../../sheet/sheet.ts';
import { numberWriter, placesOf } from '../numbers.ts';
import { useQuotes } from '../use-quotes.ts';
import { QuotePanel, useSubject } from './QuotePanel.tsx';

const LEVELS = 10;

/** In a short window, the best prices are the ones to keep in sight. */
function centre(row: HTMLElement | null): void {
  const frame = row?.closest('.ladder');
  if (row && frame) frame.scrollTop = row.offsetTop - frame.clientHeight / 2;
}

function Ladder({ book }: { book: Book }): ReactElement {
  const [asks, bids] = [book.asks.slice(0, LEVELS), book.bids.slice(0, LEVELS)];
  const offers = [...asks, ...bids];
  const writePrice = numberWriter(placesOf(offers.map(({ price }) => price)));
  const writeSize = numberWriter(placesOf(offers.map(({ size }) => size)));
  const largest = Math.max(...offers.map(({ size }) => Number(size) || 0)) || 1;
  const [ask, bid] = [asks[0], bids[0]];
  // Rows stand for levels, not prices, so that a tick changes their text and nothing moves.
  const rows = (side: 'Ask' | 'Bid', levels: Offer[]): ReactElement[] =>
    levels
      .map((offer, index) => ({ ...offer, level: index + 1 }))
      .map(({ price, size, maker, level }) => (
        <tr key={level} className={side.toLowerCase()} title={maker ?? undefined}>
          <th scope="row">
            {side} {level}
          </th>
          <td className="price">{writePrice(price)}</td>
          <td className="size" style={{ backgroundSize: `${(100 * (Number(size) || 0)) / largest}% 18px` }}>
            {writeSize(size)}
          </td>
        </tr>
      ));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do
    <div className="ladder" tabIndex={0}>
      <table aria-label="Asks above bids">
        <thead>
          <tr>
            <th>Level</th>
            <th>Price</th>
            <th>Size</th>
          </tr>
        </thead>
        <tbody>{rows('Ask', asks).reverse()}</tbody>
        <tbody>
          <tr className="spread" ref={centre}>
            <th scope="row">Spread</th>
            <td>{ask && bid ? writePrice(Number(ask.price) - Number(bid.price)) : `No ${ask ? 'bids' : 'asks'}`}</td>
            <td />
          </tr>
          {rows('Bid', bids)}
        </tbody>
      </table>
    </div>
  );
}

export function LadderPanel({ sheet }: { sheet: Sheet }): ReactElement {
  const subject = useSubject(sheet, 'depth');
  const [quote] = useQuotes(
    sheet.connection,
    subject
      ? [{ type: 'depth', feed: subject.feed, symbol: subject.symbol, field: 'BID', level: null, maker: null }]
      : [],
  );
  const book = quote?.book;
  return (
    <QuotePanel label="Depth ladder" width={310} {...{ sheet, subject, quote }}>
      {book && book.asks.length + book.bids.length > 0 && <Ladder book={book} />}
    </QuotePanel>
  );
}
