import abort from "./guest/abort.ts" with { type: "text" };
import blob from "./guest/blob.ts" with { type: "text" };
import body from "./guest/body.ts" with { type: "text" };
import database from "./guest/database.ts" with { type: "text" };
import guestFetch from "./guest/fetch.ts" with { type: "text" };
import formData from "./guest/form-data.ts" with { type: "text" };
import headers from "./guest/headers.ts" with { type: "text" };
import main from "./guest/main.ts" with { type: "text" };
import request from "./guest/request.ts" with { type: "text" };
import response from "./guest/response.ts" with { type: "text" };
import streams from "./guest/streams.ts" with { type: "text" };
import tasks from "./guest/tasks.ts" with { type: "text" };
import timers from "./guest/timers.ts" with { type: "text" };

export const SERVLET_GUEST = {
  "abort.ts": abort,
  "blob.ts": blob,
  "body.ts": body,
  "database.ts": database,
  "fetch.ts": guestFetch,
  "form-data.ts": formData,
  "headers.ts": headers,
  "main.ts": main,
  "request.ts": request,
  "response.ts": response,
  "streams.ts": streams,
  "tasks.ts": tasks,
  "timers.ts": timers,
};
