/** The settings of a property test: the same inputs each time, unless the environment asks for others or for more. */
export function seeded(runs: number): { seed: number; numRuns: number } {
  return {
    seed: Number(process.env.DBEDIT_TEST_SEED ?? 20_261_231),
    numRuns: Number(process.env.DBEDIT_TEST_RUNS ?? runs),
  };
}
