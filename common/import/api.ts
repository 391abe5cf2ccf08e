export const IMPORT_INPUTS = {};

export type ImportOutputs = Record<never, never>;
