/** A change that would break a client of these routes gets a new number. */
export const API_BASE = "/api/v1";
