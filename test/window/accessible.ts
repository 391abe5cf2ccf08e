import { AxeBuilder } from '@axe-core/playwright';
import { expect } from '@playwright/test';
import type { Window } from '../support/window.ts';

/** Axe finds nothing serious within the selector. */
export async function expectAccessible({ page }: Window, selector: string) {
  // Its usual mode opens a second page, which Electron cannot.
  const { violations, passes } = await new AxeBuilder({ page }).setLegacyMode().include(selector).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
  expect(passes.length).toBeGreaterThan(0);
}
