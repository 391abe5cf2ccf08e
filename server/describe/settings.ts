export const DESCRIBE_REST_KEYS = {};
