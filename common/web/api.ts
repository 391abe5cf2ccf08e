export const WEB_INPUTS = {};

export type WebOutputs = Record<never, never>;
