/** The values of an event's `resultCode` (RC) and `resultAction` (RA). */
export const RESULT = {
  RC_OK: 1,
  RC_ERROR: 2,
  RC_NO_EVENT_SOURCE: 3,
  RA_DEFAULT: 0,
  RA_SHOW_ERRORS: 1,
  RA_JUMP_TO_PAGE: 2,
  RA_RETURN_SOURCE: 3,
  RA_THROW_EXCEPTION: 4,
  RA_SEND_REDIRECT: 5,
  RA_RETURN_STREAM: 6,
} as const;
