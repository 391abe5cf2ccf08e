export const PROXY_REST_KEYS = {};
