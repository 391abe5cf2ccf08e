export const REST_KEYS = {};
