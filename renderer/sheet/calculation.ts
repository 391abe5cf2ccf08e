import { createStore, type StoreApi } from 'zustand/vanilla';
import { attachCalculator, calculatorOf } from '../../common/calc/attached.ts';
import { Calculator } from '../../common/calc/calculator.ts';
import type { World } from '../../common/calc/scope.ts';
import { arrange } from '../../common/criteria/arrange.ts';
import type { Job } from '../../common/job.ts';
import type { Locale } from '../../common/locale/locale.ts';
import type { Criteria } from '../../common/query.ts';
import type { SheetData } from '../../common/sheet/sheet-data.ts';
import { runJob } from './run-job.ts';
import type { SheetState } from './state.ts';

const AFTER_CHANGE_MS = 20;
const AFTER_TICK_MS = 300;
const QUOTES_AWAITED_MS = 2000;

export interface LiveState {
  /** Goes up whenever a quote has changed what cells show. It is apart from the sheet's state, which no tick touches. */
  ticks: number;
  quotes: number;
  stale: number;
  simulated: boolean;
  /** The feeds that wait for the user's consent. */
  unapproved: string[];
}

/** A sort or filter by quotes that have only just been asked for waits a moment for them. Later ticks move no row. */
export function* arrangeWithQuotes(data: SheetData, criteria: Criteria, locale: Locale): Job<Uint32Array | number> {
  const body = yield* arrange(data, criteria, locale);
  const isLive = [...criteria.sort, ...criteria.filters].some(({ column }) => {
    const { formula, converts } = data.column(column) ?? {};
    return formula ?? converts;
  });
  const isAwaited = (): boolean => [...(calculatorOf(data)?.topics ?? [])].some(({ following }) => !following.quote);
  if (!isLive || !isAwaited()) return body;
  for (const end = performance.now() + QUOTES_AWAITED_MS; isAwaited() && performance.now() < end; )
    yield new Promise((resolve) => setTimeout(resolve, AFTER_CHANGE_MS));
  calculatorOf(data)?.settleTypes();
  return yield* arrange(data, criteria, locale);
}

/** The sheet, as its formulas see it. */
interface Calculated {
  readonly state: SheetState;
  refresh(): void;
}

/** Keeps a sheet's formulas running: it gives each load a calculator, and tends its subscriptions. */
export class Calculation {
  readonly store: StoreApi<LiveState> = createStore<LiveState>(() => ({
    ticks: 0,
    quotes: 0,
    stale: 0,
    simulated: false,
    unapproved: [],
  }));
  readonly #sheet: Calculated;
  readonly #world: World;
  #hasTicked = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isTending = false;

  constructor(sheet: Calculated, world: World) {
    this.#sheet = sheet;
    this.#world = world;
  }

  calculatorFor(data: SheetData): Calculator {
    const known = calculatorOf(data);
    if (known) return known;
    const calculator = new Calculator(data, this.#world);
    calculator.onTick = () => this.#ticked();
    attachCalculator(data, calculator);
    return calculator;
  }

  tendSoon(delay = AFTER_CHANGE_MS): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      void this.#tend();
    }, delay);
  }

  /** Repeats slow work, such as a total, while quotes tick: one run at a time, and always one after the last tick. */
  everySoOften(work: () => unknown): () => void {
    let [isDue, isRunning, isStopped] = [false, false, false];
    const run = async (): Promise<void> => {
      for (isRunning = true; isDue && !isStopped; ) {
        isDue = false;
        await Promise.all([work(), new Promise((resolve) => setTimeout(resolve, AFTER_TICK_MS))]);
      }
      isRunning = false;
    };
    const stop = this.store.subscribe(({ ticks }, before) => {
      isDue ||= ticks !== before.ticks;
      if (isDue && !isRunning) void run();
    });
    return () => {
      isStopped = true;
      stop();
    };
  }

  /** Once for a whole batch of ticks. */
  #ticked(): void {
    if (this.#hasTicked) return;
    this.#hasTicked = true;
    queueMicrotask(() => {
      this.#hasTicked = false;
      if (calculatorOf(this.#sheet.state.data)?.settleTypes()) this.#sheet.refresh();
      this.store.setState(({ ticks }) => ({ ticks: ticks + 1 }));
      this.tendSoon(AFTER_TICK_MS);
    });
  }

  async #tend(): Promise<void> {
    const calculator = calculatorOf(this.#sheet.state.data);
    if (!calculator) return;
    if (this.#isTending) return this.tendSoon();
    this.#isTending = true;
    try {
      await runJob(calculator.keepSubscribed());
    } finally {
      this.#isTending = false;
    }
    let [quotes, stale, simulated] = [0, 0, false];
    const unapproved = new Set<string>();
    for (const { following } of calculator.topics) {
      const { quote } = following;
      quotes++;
      if (quote?.stale !== undefined) stale++;
      if (quote?.simulated) simulated = true;
      if (quote?.unapproved !== undefined) unapproved.add(quote.unapproved);
    }
    const before = this.store.getState().unapproved;
    const isSame = before.length === unapproved.size && before.every((feed) => unapproved.has(feed));
    this.store.setState({ quotes, stale, simulated, unapproved: isSame ? before : [...unapproved] });
  }
}
