import { calculatorOf } from '../../common/calc/attached.ts';
import { noteFormulas, renewFormulas } from '../../common/calc/follow.ts';
import type { Job } from '../../common/job.ts';
import { Draft } from '../../common/sheet/draft.ts';
import type { EditStep } from '../../common/sheet/edit-log.ts';
import type { Gesture } from '../../common/sheet/gestures.ts';
import type { Grid } from '../../common/sheet/grid.ts';
import { withLabels } from '../../common/sheet/labels.ts';
import { selectRange } from '../../common/sheet/selection.ts';
import { View } from '../../common/sheet/view.ts';
import { afterEdit, rewrite } from './change-handlers.ts';
import { SheetCore } from './core.ts';
import { type JobControl, runJob } from './run-job.ts';

/** One tab, with the only ways to change its edits. It knows nothing of the page, so it runs in tests. */
export class Sheet extends SheetCore {
  /** Makes one undoable change, to the cells as they are shown now. */
  edit(gesture: Gesture, label = 'Editing', grid = this.grid): Promise<void> {
    return this.telling(label, async (control) => {
      const replaced = await runJob(this.#applying(gesture, grid), control);
      if (replaced) await afterEdit(this, replaced, control);
    });
  }

  /** Has the formulas read the clock, or the named values, again. */
  recalculate(what: 'clock' | 'names'): Promise<void> {
    return this.telling('Calculating', async (control) => {
      const { data } = this.state;
      const replaced: EditStep = new Map();
      noteFormulas(data, replaced);
      calculatorOf(data)?.touch(what);
      this.#renew(replaced);
      this.refresh();
      await afterEdit(this, replaced, control);
    });
  }

  undo(): Promise<void> {
    return this.telling('Undoing', (control) => this.#travel('undo', control));
  }

  redo(): Promise<void> {
    return this.telling('Redoing', (control) => this.#travel('redo', control));
  }

  /** Gives the edits that the gesture replaced. */
  *#applying(gesture: Gesture, grid: Grid): Job<EditStep | null> {
    if (grid.data !== this.state.data) {
      this.host.tell('The sheet was reloaded meanwhile, so that change was not made.');
      return null;
    }
    const { draft, outcome } = yield* withLabels(grid.data.columns, function* () {
      const attempt = new Draft(grid.data);
      const result = yield* gesture(grid, attempt);
      attempt.fitDependents();
      return { draft: attempt, outcome: result };
    });
    noteFormulas(grid.data, draft.step);
    const replaced = draft.commit();
    // New rows get their numbers first, since formulas may count them.
    const calculator = calculatorOf(grid.data);
    if (calculator?.isIdle === false) calculator.catchUp(new View(grid.data, this.state.view.body, true));
    this.#renew(replaced);
    if (outcome?.select) this.select(selectRange(outcome.select));
    const [skipped] = draft.skipped.keys();
    const passedOver = skipped && (draft.step.size > 0 ? `Some cells were left as they are: ${skipped}` : skipped);
    const message = [outcome?.message, passedOver].filter(Boolean).join(' ');
    if (message) this.host.tell(message);
    return replaced;
  }

  /** Makes what formulas give after a gesture a part of it. */
  #renew(replaced: EditStep): void {
    const { data } = this.state;
    data.log.join(replaced, renewFormulas(data, replaced));
    this.edited(replaced);
  }

  async #travel(way: 'undo' | 'redo', control: Required<JobControl>): Promise<void> {
    const { log } = this.state.data;
    const written = log.written(way);
    const replaced = log[way]();
    if (!replaced) return this.host.tell(`There is nothing to ${way}.`);
    this.edited(replaced);
    const [[row, was] = [0, null]] = replaced;
    const now = log.rows.get(row);
    const names = [...(was?.cells.keys() ?? []), ...(now?.cells.keys() ?? [])];
    this.goTo(
      row,
      written?.get(row)?.keys().next().value ?? names.find((name) => was?.cells.get(name) !== now?.cells.get(name)),
    );
    if (written) await rewrite(this, written, way, control);
  }
}
