export const VALIDATION_KEYS = {};
