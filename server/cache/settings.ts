export const CACHE_KEYS = {};
