import * as v from "valibot";

/** How a message is framed and carried is for the server to say, never for a script. */
const OF_THE_CONNECTION =
  /^(connection|content-length|expect|host|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade)$/;

/** Headers that a script wrote. */
export const HEADERS = v.pipe(
  v.array(
    v.tuple([
      v.pipe(v.string(), v.regex(/^[a-z\d_!#$%&'*+.^`|~-]+$/)),
      v.pipe(v.string(), v.regex(/^[\t -~\x80-\xff]*$/, "a header's value holds a control character")),
    ]),
  ),
  v.filterItems(([name]) => !OF_THE_CONNECTION.test(name)),
);
