export const SOURCE_INPUTS = {};

export type SourceOutputs = Record<never, never>;
